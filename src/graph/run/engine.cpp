#include "graph/run/engine.hpp"

#include <algorithm>

#include "base/fail.hpp"

namespace bitrender {
namespace {

// In 64-bit values: what one channel, one unit and the whole circuit should hold in a round.
constexpr double channel_budget = 1 << 14;
constexpr double unit_budget = 1 << 16;
constexpr double frames_budget = 1 << 19;
constexpr double circuit_budget = 1 << 21;
constexpr size_t stages_per_thread = 3;

/// The length of a block in seconds.
double suitable_block(const Circuit& circuit, const std::vector<std::vector<size_t>>& components) {
    double seconds = 1;
    double all_values_per_second = 0;
    for (const auto& component : components) {
        for (const size_t index : component) {
            const Unit& unit = circuit.units[index];
            const SignalFormat& format = unit.plan.output;
            if (format.kind == Kind::frames) {
                const double values_per_second =
                    static_cast<double>(format.frames.row_size()) * format.frames.highest_rate;
                seconds = std::min(seconds, frames_budget / values_per_second);
                all_values_per_second += values_per_second;
            }
            const auto moving = std::ranges::count_if(
                unit.controls, [](const ControlSpec& control) { return control.motion.moves(); });
            const double channel_values =
                std::max(static_cast<double>(format.rate) / (format.kind == Kind::bits ? 64 : 1),
                         moving > 0 ? static_cast<double>(unit.clock) : 0);
            const double unit_values = channel_values * static_cast<double>(format.channels);
            seconds = std::min({seconds, channel_budget / channel_values, unit_budget / unit_values});
            all_values_per_second += unit_values * static_cast<double>(1 + unit.inputs.size() + moving);
        }
    }
    return std::min(seconds, circuit_budget / all_values_per_second);
}

}  // namespace

Engine::Engine(const Circuit& circuit, ThreadPool& threads, size_t longest_block) : threads_{threads} {
    const Dependencies reads = circuit.dependencies();
    const auto components = strong_components(reads, circuit.sinks);
    const size_t later_stages =
        threads.size() == 1 ? 1 : std::min(components.size(), stages_per_thread * threads.size());
    stages_.resize(1 + later_stages);

    std::vector<UnitRunner*> runner_of(circuit.units.size());
    std::vector<size_t> stage_of(circuit.units.size());
    Rate fastest = circuit.rate;
    for (size_t i = 0; i < components.size(); ++i) {
        const bool is_file = circuit.units[components[i][0]].plan.pace == Plan::Pace::finite;
        const size_t stage = is_file ? 0 : 1 + i * later_stages / components.size();
        Group& group = stages_[stage].groups.emplace_back(Group{.is_loop = is_cycle(reads, components[i])});
        for (const size_t unit : components[i]) {
            const bool is_sink = std::ranges::count(circuit.sinks, unit) > 0;
            runner_of[unit] =
                runners_.emplace_back(std::make_unique<UnitRunner>(circuit, unit, is_sink, threads)).get();
            stage_of[unit] = stage;
            group.runners.push_back(runner_of[unit]);
            if (is_file) files_.push_back(runner_of[unit]);
            fastest = std::max(fastest, circuit.format(unit).rate);
        }
        for (const size_t unit : components[i]) {
            for (size_t slot = 0; slot < reads[unit].size(); ++slot) {
                const size_t source = reads[unit][slot];
                runner_of[source]->connect(runner_of[unit]->queue(slot), stage_of[source] == stage);
                links_.push_back({runner_of[source], runner_of[unit], slot});
            }
        }
    }
    std::ranges::reverse(links_);
    for (const size_t sink : circuit.sinks) sinks_.push_back(runner_of[sink]);

    horizon_ = {.reach = {0, fastest},
                .end = circuit.duration.value_or(Duration{}),
                .end_is_final = circuit.duration.has_value()};
    if (horizon_.end_is_final) settle_ends();
    block_ = std::max<Position>(1, samples_in(suitable_block(circuit, components), fastest));
    // Blocks of whole words pass through the queues without being shifted.
    if (block_ > 4096) block_ -= block_ % 4096;
    if (longest_block < circuit.rate)
        block_ = std::min(block_, rescale_up(longest_block, circuit.rate, fastest));
}

bool Engine::run_round() {
    const Horizon before = horizon_;
    horizon_.reach.samples += block_;
    if (threads_.size() > 1) {
        threads_.for_each(stages_.size(), [&](size_t stage) { run(stages_[stage]); });
        follow_files();
        for (const Stage& stage : stages_) deliver(stage);
    } else {
        for (Stage& stage : stages_) {
            run(stage);
            follow_files();
            deliver(stage);
        }
    }

    if (horizon_.end_is_final && std::ranges::all_of(runners_, &UnitRunner::is_complete)) return false;
    const bool was_past_all_input = before.end_is_final && last_input_.seconds() + 1 < before.reach.seconds();
    if (was_past_all_input && std::ranges::none_of(stages_, &Stage::advanced)) {
        fail("a feedback loop waits for itself; lengthen its delay");
    }
    return true;
}

void Engine::run(Stage& stage) const {
    stage.advanced = false;
    for (const Group& group : stage.groups) {
        for (UnitRunner* runner : group.runners) runner->set_horizon(horizon_);
        bool advanced = false;
        do {
            advanced = false;
            for (UnitRunner* runner : group.runners) advanced |= runner->advance();
            stage.advanced |= advanced;
        } while (advanced && group.is_loop);
    }
}

void Engine::deliver(const Stage& stage) {
    for (const Group& group : stage.groups) {
        for (UnitRunner* runner : group.runners) runner->deliver();
    }
}

/// With no duration given, the render lasts as long as its longest file.
void Engine::follow_files() {
    if (horizon_.end_is_final) return;
    for (const UnitRunner* file : files_) horizon_.end = std::max(horizon_.end, file->file_length());
    horizon_.end_is_final = std::ranges::all_of(files_, &UnitRunner::is_exhausted);
    if (horizon_.end_is_final) settle_ends();
}

/// A sample that begins before the end may depend on some that come after it, as a packed word does on its
/// bits. So each unit tells its sources what it needs.
void Engine::settle_ends() {
    for (const auto& runner : runners_) runner->end_at(horizon_.end);
    bool changed = true;
    for (size_t pass = 0; changed && pass <= links_.size(); ++pass) {
        changed = false;
        for (const Link& link : links_)
            changed |= link.source->extend_to(link.reader->needed_from(link.slot));
    }
    for (const auto& runner : runners_) last_input_ = std::max(last_input_, runner->last_input());
}

void Engine::conclude(Notices& notices) {
    for (const auto& runner : runners_) runner->conclude(notices);
}

}  // namespace bitrender
