#include "graph/runner.hpp"

#include <algorithm>
#include <bit>

#include "base/fail.hpp"

namespace bitrender {
namespace {

/// No sound is this loud. Stopping here keeps every later sum and product finite.
constexpr double runaway_level = 1e30;
constexpr size_t flush_block = 1024;

/// True also for NaN. On the bit patterns it is a loop of additions, which the compiler vectorises.
bool has_runaway(std::span<const double> samples) {
    constexpr uint64_t magnitude = UINT64_MAX >> 1;
    constexpr uint64_t headroom = magnitude - std::bit_cast<uint64_t>(runaway_level);
    uint64_t carries = 0;
    for (const double sample : samples) carries |= (std::bit_cast<uint64_t>(sample) & magnitude) + headroom;
    return carries > magnitude;
}

void hand_over(Buffer& block, const std::vector<Queue*>& queues) {
    if (queues.empty()) return block.clear();
    for (size_t i = 0; i + 1 < queues.size(); ++i) queues[i]->push(block);
    queues.back()->push_and_clear(block);
}

}  // namespace

Runner::Runner(const Circuit& circuit, size_t unit, bool is_sink, ThreadPool& threads)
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
        feeds_.emplace_back(control, unit_.clock,
                            control.source ? circuit.format(*control.source) : SignalFormat{});
        block_.controls.push_back(feeds_.back().initial_values());
    }
}

Queue& Runner::queue(size_t source) {
    if (source < queues_.size()) return queues_[source];
    size_t next = queues_.size();
    for (size_t i = 0; i < feeds_.size(); ++i) {
        if (unit_.controls[i].source && next++ == source) return feeds_[i].queue();
    }
    throw std::logic_error{"no such source"};
}

void Runner::aim(const Horizon& horizon) {
    horizon_ = horizon;
    input_end_ = horizon.end.at(unit_.clock);
    output_end_ = horizon.end.at(unit_.plan.output.rate);
    limit_ = rescale_up(horizon.reach.samples, horizon.reach.rate, unit_.clock);
    const bool finds_the_end = unit_.plan.pace == Plan::Pace::finite && !ended_at_ && !horizon.end_is_final;
    if (!finds_the_end) limit_ = std::min(limit_, input_end_);
}

size_t Runner::ready() const {
    Position until = limit_;
    for (const Queue& queue : queues_) until = std::min(until, position_ + queue.size());
    for (const size_t feed : moving_)
        until = std::min(until, feeds_[feed].known_until(horizon_.end, horizon_.end_is_final));
    return until - std::min(until, position_);
}

bool Runner::advance() {
    if (const size_t count = ready(); count > 0) {
        run_block(count, false);
        return true;
    }
    if (is_sink_ || !horizon_.end_is_final || position_ < input_end_ || produced_ >= output_end_)
        return false;
    const auto is_complete = [&](size_t feed) {
        return feeds_[feed].known_until(horizon_.end, true) == UINT64_MAX;
    };
    if (!std::ranges::all_of(moving_, is_complete)) return false;
    const size_t count = std::clamp<Position>(
        rescale_up(output_end_ - produced_, unit_.plan.output.rate, unit_.clock), 1, flush_block);
    while (produced_ < output_end_) run_block(count, true);
    return true;
}

void Runner::run_block(size_t count, bool past_end) {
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
    for (const size_t feed : moving_)
        feeds_[feed].fill(position_, count, horizon_.end, block_.controls[feed]);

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

void Runner::check_finite() const {
    if (output_.kind() != Kind::pcm) return;
    for (size_t channel = 0; channel < output_.channels(); ++channel) {
        const std::span<const double> samples = output_.pcm(channel);
        if (!has_runaway(samples)) continue;
        const auto bad = std::ranges::find_if(samples, [](double sample) {
            return has_runaway({&sample, 1});
        });
        const Duration time{produced_ + (bad - samples.begin()), unit_.plan.output.rate};
        const bool is_file = unit_.plan.pace == Plan::Pace::finite;
        fail("{}: sample {} ({:.3f} s) of channel {} is {}; {}", unit_.place, time.samples, time.seconds(),
             channel + 1, *bad != *bad ? "NaN" : "infinite, or on its way there",
             is_file ? "the file is damaged, so repair it or cut that part out"
                     : "the signal ran away, so lower the gain, above all in feedback loops");
    }
}

void Runner::send() {
    if (!far_.empty()) {
        if (near_.empty() && outbox_.empty()) return std::swap(outbox_, output_);
        outbox_.append(output_);
    }
    hand_over(output_, near_);
}

void Runner::deliver() {
    if (!outbox_.empty()) hand_over(outbox_, far_);
}

}  // namespace bitrender
