#include "graph/run/unit_runner.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "dsp/vector/levels.hpp"

namespace bitrender {
namespace {

/// No sound is this loud. Stopping here keeps every later sum and product finite.
constexpr double runaway_level = 1e30;
constexpr size_t flush_block = 1024;

void hand_over(Buffer& block, const std::vector<Queue*>& queues) {
    if (queues.empty()) return block.clear();
    for (size_t i = 0; i + 1 < queues.size(); ++i) queues[i]->push(block);
    queues.back()->push_and_clear(block);
}

}  // namespace

UnitRunner::UnitRunner(const Circuit& circuit, size_t unit, bool is_sink, ThreadPool& threads)
    : unit_{circuit.units[unit]},
      is_sink_{is_sink},
      processor_{unit_.plan.start()},
      output_{unit_.plan.output},
      outbox_{unit_.plan.output} {
    block_.threads = &threads;
    for (const size_t input : unit_.inputs) {
        queues_.emplace_back(circuit.format(input), queues_.empty() ? unit_.plan.lead : 0);
        block_.inputs.emplace_back(circuit.format(input));
    }
    for (const ControlSpec& control : unit_.controls) {
        if (control.motion.moves()) moving_.push_back(feeds_.size());
        if (control.source) driven_.push_back(feeds_.size());
        feeds_.emplace_back(control, unit_.clock,
                            control.source ? circuit.format(*control.source) : SignalFormat{});
        block_.controls.push_back(feeds_.back().initial_values());
    }
}

Queue& UnitRunner::queue(size_t source) {
    return source < queues_.size() ? queues_[source] : feeds_[driven_.at(source - queues_.size())].queue();
}

Position UnitRunner::needed_from(size_t source) const {
    if (source >= queues_.size()) return feeds_[driven_.at(source - queues_.size())].source_end();
    return input_end_ - std::min(input_end_, source == 0 ? unit_.plan.lead : 0);
}

void UnitRunner::end_at(Duration end) {
    input_end_ = is_cut_off() ? end.at(unit_.clock) : end.begun_at(unit_.clock);
    output_end_ = end.begun_at(unit_.plan.output.rate);
    for (const size_t feed : driven_) feeds_[feed].extend_to(end);
    cover_output();
}

bool UnitRunner::extend_to(Position output_end) {
    if (output_end <= output_end_) return false;
    output_end_ = output_end;
    cover_output();
    return true;
}

/// Takes as much input as the last sample of output depends on.
void UnitRunner::cover_output() {
    if (is_cut_off() || output_end_ == 0) return;
    const Position ahead = samples_in(unit_.plan.latency, unit_.clock);
    const Position last = rescale_down(output_end_ - 1, unit_.plan.output.rate, unit_.clock) + ahead;
    input_end_ = std::max(input_end_, last + 1);
    for (const size_t feed : driven_) feeds_[feed].cover(input_end_);
}

void UnitRunner::set_horizon(const Horizon& horizon) {
    horizon_ = horizon;
    if (!horizon.end_is_final) end_at(horizon.end);
    limit_ = rescale_up(horizon.reach.samples, horizon.reach.rate, unit_.clock);
    const bool finds_the_end = unit_.plan.pace == Plan::Pace::finite && !ended_at_ && !horizon.end_is_final;
    if (!finds_the_end) limit_ = std::min(limit_, input_end_);
}

size_t UnitRunner::ready() const {
    Position until = limit_;
    for (const Queue& queue : queues_) until = std::min(until, position_ + queue.size());
    for (const size_t feed : moving_)
        until = std::min(until, feeds_[feed].known_until(horizon_.end_is_final));
    return until - std::min(until, position_);
}

bool UnitRunner::advance() {
    if (const size_t count = ready(); count > 0) {
        run_block(count, false);
        return true;
    }
    if (is_sink_ || !horizon_.end_is_final || position_ < input_end_ || produced_ >= output_end_)
        return false;
    const auto is_decided = [&](size_t feed) { return feeds_[feed].known_until(true) == UINT64_MAX; };
    if (!std::ranges::all_of(moving_, is_decided)) return false;
    const size_t count = std::clamp<Position>(
        rescale_up(output_end_ - produced_, unit_.plan.output.rate, unit_.clock), 1, flush_block);
    while (produced_ < output_end_) run_block(count, true);
    return true;
}

void UnitRunner::run_block(size_t count, bool past_end) {
    block_.position = position_;
    block_.count = count;
    block_.past_end = past_end;
    for (size_t i = 0; i < queues_.size(); ++i) {
        if (past_end) {
            block_.inputs[i].clear();
            block_.inputs[i].append_silence(count, position_);
        } else {
            queues_[i].pop(count, block_.inputs[i]);
        }
    }
    for (const size_t feed : moving_) feeds_[feed].fill(position_, count, block_.controls[feed]);

    if (unit_.plan.pace == Plan::Pace::lockstep) output_.resize(count);
    if (ended_at_) {
        output_.append_silence(count, position_);
    } else {
        processor_->process(block_, output_);
    }
    if (unit_.plan.pace == Plan::Pace::finite && output_.size() < count) {
        count = output_.size();
        ended_at_ = position_ + count;
    }
    check_finite();
    position_ += count;
    produced_ += output_.size();
    send();
}

void UnitRunner::check_finite() const {
    for (size_t index = 0; index < output_.frame_count(); ++index) {
        const Frame frame = output_.frame(index);
        if (!any_beyond(frame.values, runaway_level)) continue;
        fail(
            "{}: its frame at {:.3f} s holds a value that is infinite, or on its way there; lower the gain "
            "or the scale",
            unit_.place, Duration{produced_ + frame.tick, unit_.plan.output.rate}.seconds());
    }
    if (output_.kind() != Kind::pcm) return;
    for (size_t channel = 0; channel < output_.channels(); ++channel) {
        const std::span<const double> samples = output_.pcm(channel);
        if (!any_beyond(samples, runaway_level)) continue;
        const auto bad = std::ranges::find_if(samples, [](double sample) {
            return any_beyond({&sample, 1}, runaway_level);
        });
        const Duration time{produced_ + (bad - samples.begin()), unit_.plan.output.rate};
        const bool is_file = unit_.plan.pace == Plan::Pace::finite;
        fail("{}: sample {} ({:.3f} s) of channel {} is {}; {}", unit_.place, time.samples, time.seconds(),
             channel + 1, std::isnan(*bad) ? "NaN" : "infinite, or on its way there",
             is_file ? "the file is damaged, so repair it or cut that part out"
                     : "the signal ran away, so lower the gain, above all in feedback loops");
    }
}

void UnitRunner::send() {
    if (!later_stages_.empty()) {
        if (same_stage_.empty() && outbox_.empty()) return std::swap(outbox_, output_);
        outbox_.append(output_);
    }
    hand_over(output_, same_stage_);
}

void UnitRunner::deliver() {
    if (!outbox_.empty()) hand_over(outbox_, later_stages_);
}

}  // namespace bitrender
