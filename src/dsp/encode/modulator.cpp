#include "dsp/encode/modulator.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "dsp/loop/spline_loop.hpp"
#include "dsp/loop/step_loop.hpp"
#include "dsp/vector/peak.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

struct Attempt {
    size_t blocks_back;
    size_t candidates = quick_candidates;
    size_t gentleness = 0;  ///< which of the filters
    double gain = 1;
};

constexpr size_t furthest = Modulator::undo_blocks - 1;
constexpr Attempt classic_attempts[] = {
    {.blocks_back = 1, .candidates = 16},
    {.blocks_back = 2, .candidates = 32},
    {.blocks_back = 4, .candidates = 64},
    {.blocks_back = furthest, .candidates = 64},
    {.blocks_back = furthest, .candidates = 32, .gain = 0.95},
    {.blocks_back = furthest, .candidates = 32, .gain = 0.85},
    {.blocks_back = furthest, .candidates = 64, .gain = 0.6},
    {.blocks_back = furthest, .candidates = 64, .gain = 0},
};
constexpr Attempt fast_attempts[] = {
    {.blocks_back = 1},
    {.blocks_back = 2, .gentleness = 1},
    {.blocks_back = 3, .gentleness = 2},
    {.blocks_back = 4, .gentleness = 3},
    {.blocks_back = furthest, .gentleness = 3},
    {.blocks_back = furthest, .gentleness = 3, .gain = 0.95},
    {.blocks_back = furthest, .gentleness = 3, .gain = 0.85},
    {.blocks_back = furthest, .gentleness = 3, .gain = 0.6},
    {.blocks_back = furthest, .gentleness = 3, .gain = 0},
};

std::span<const Attempt> attempts_of(Method method) {
    if (method == Method::classic) return classic_attempts;
    return fast_attempts;
}

/// One restart is a faint click. More than a few would add up to the noise that we promise not to write.
constexpr uint64_t most_restarts = 4;

[[noreturn]] void refuse_settings() {
    fail(
        "the modulator is not stable with these noise-shaping settings; lower the out-of-band gain or the "
        "order, or use more candidates");
}

}  // namespace

Modulator::Modulator(const NoiseShaping& shaping, Rate rate)
    : search_{shaping, rate},
      method_{shaping.method},
      usual_candidates_{shaping.candidates},
      form_{shaping.input},
      gentle_above_{shaping.gentle_above},
      block_inputs_{shaping.input == LoopInput::knots ? spline::knots_per_block : loop_block},
      limiter_{shaping.ceiling(), static_cast<double>(rate) / loop_block} {
    if (form_ == LoopInput::knots && shaping.order <= SplineTables::most_integrators) {
        spline_tables_ = std::make_shared<SplineTables>(search_.filter());
    } else {
        step_tables_ = std::make_shared<StepTables>(search_.filter());
    }
    settle_into_idle();
}

/// From a state of zeros, silence would give a short repeating pattern, which is a tone. A moment of faint
/// noise sets the loop wandering, as it does under music.
void Modulator::settle_into_idle() {
    constexpr size_t settling_blocks = 8;
    const Random noise{1};
    search_.restart({.bits = {0, 0, 0, 0xAAAA'AAAA'AAAA'AAAA}}, std::max<size_t>(usual_candidates_, 16));
    LoopOutcome before;
    LoopOutcome latest;
    for (size_t block = 0; block < settling_blocks; ++block) {
        for (size_t i = 0; i < loop_block; ++i) scaled_[i] = block == 0 ? 0.01 * noise.triangular(i) : 0;
        if (!search_.run_block(0, scaled_.data(), before, latest)) refuse_settings();
    }
    idle_ = before.state;
    outcome_before(0) = before;
}

void Modulator::process(std::span<const Feed> feeds) {
    for (size_t at = 0, count = 0; at < feeds[0].input.size(); at += count) {
        const Modulator& first = *feeds[0].modulator;
        count = std::min(feeds[0].input.size() - at, first.block_inputs_ - first.partial_block_.size());
        bool has_block = false;
        for (const Feed& feed : feeds) has_block = feed.modulator->receive(feed.input.subspan(at, count));
        if (has_block) modulate(feeds, first.blocks_received_ - 1 - Limiter::attack);
    }
}

/// Takes at most the rest of a block. Returns whether the limiter has then decided on a further one.
bool Modulator::receive(std::span<const double> samples) {
    if (samples.size() < block_inputs_) {
        partial_block_.insert(partial_block_.end(), samples.begin(), samples.end());
        if (partial_block_.size() < block_inputs_) return false;
        samples = partial_block_;
    }
    const uint64_t newest = blocks_received_++;
    const double peak = keep_input(samples, &input_[newest % ring * block_inputs_]);
    partial_block_.clear();
    report_.peak = std::max(report_.peak, peak);
    peaks_[newest % ring] = peak;
    limiter_.observe(newest, peak);
    if (newest < Limiter::attack) return false;
    limiter_.decide(newest - Limiter::attack);
    return true;
}

double Modulator::keep_input(std::span<const double> block, double* place) const {
    if (form_ == LoopInput::samples) return copy_with_peak(block, place);
    std::copy_n(block.data(), spline::knots_per_block, place);
    return spline::peak_of_block(block.data());
}

void Modulator::modulate(std::span<const Feed> feeds, uint64_t block) {
    std::array<LoopJob, most_feeds> jobs{};
    size_t count = 0;
    for (const Feed& feed : feeds) {
        Modulator& own = *feed.modulator;
        if (own.runs_in_steps(block))
            jobs[count++] = {own.limited_samples(block), &own.outcome_before(block).state,
                             &own.outcome(block)};
    }
    if (count > 0) run_step_loop(*feeds[0].modulator->step_tables_, std::span{jobs}.first(count));
    count = 0;
    for (const Feed& feed : feeds) {
        Modulator& own = *feed.modulator;
        const bool is_stable = own.runs_in_steps(block) ? jobs[count++].is_stable : own.run_alone(block);
        if (!is_stable) own.rescue(block);
        if (block >= undo_blocks) own.release(block - undo_blocks, *feed.words);
    }
}

bool Modulator::run_alone(uint64_t block) {
    if (!runs_plain(block)) return search_block(block);
    return run_spline_loop(*spline_tables_, limited_input(block), outcome_before(block).state,
                           outcome(block));
}

void Modulator::release(uint64_t block, std::vector<uint64_t>& words) {
    report_.lowest_gain = std::min(report_.lowest_gain, limiter_.gain_at_start_of(block));
    words.insert(words.end(), outcome(block).bits.begin(), outcome(block).bits.end());
}

void Modulator::rescue(uint64_t block) {
    rescue_ends_ = block + 2;
    for (const Attempt& attempt : attempts_of(method_)) {
        const uint64_t first = block - std::min<uint64_t>(block, attempt.blocks_back);
        if (attempt.gain < 1) limiter_.duck(first, block, attempt.gain);
        rescue_gentleness_ = attempt.gentleness;
        if (search_again(first, block, std::max(attempt.candidates, usual_candidates_))) return;
    }
    const uint64_t first = block - std::min<uint64_t>(block, furthest);
    outcome_before(first).state = idle_;
    const size_t candidates = attempts_of(method_).back().candidates;
    if (++report_.restarts > most_restarts || !search_again(first, block, candidates)) refuse_settings();
}

/// Replaces the outcomes of blocks `first` to `last`, or leaves them all as they were.
bool Modulator::search_again(uint64_t first, uint64_t last, size_t candidates) {
    std::array<LoopOutcome, undo_blocks + 1> trial;  // from the block before the first
    search_.restart(outcome_before(first), candidates);
    for (uint64_t block = first; block <= last; ++block) {
        if (!search_.run_block(gentleness_of(block), limited_samples(block), trial[block - first],
                               trial[block - first + 1]))
            return false;
    }
    for (uint64_t block = first; block <= last; ++block) outcome(block) = trial[block - first + 1];
    return true;
}

bool Modulator::search_block(uint64_t block) {
    if (block == rescue_ends_) {
        search_.restart(outcome_before(block), usual_candidates_);
        rescue_gentleness_ = 0;
    }
    return search_.run_block(gentleness_of(block), limited_samples(block), outcome_before(block),
                             outcome(block));
}

size_t Modulator::gentleness_of(uint64_t block) const {
    const bool is_loud = std::max({peaks_[(block + ring - 1) % ring], peaks_[block % ring],
                                   peaks_[(block + 1) % ring]}) > gentle_above_;
    return std::max<size_t>(rescue_gentleness_, is_loud ? 1 : 0);
}

const double* Modulator::limited_input(uint64_t block) {
    const double* input = &input_[block % ring * block_inputs_];
    const double from = limiter_.gain_at_start_of(block);
    const double to = limiter_.gain_at_start_of(block + 1);
    if (from == 1 && to == 1) return input;
    const bool has_knots = form_ == LoopInput::knots;
    const double slope = (to - from) / loop_block * (has_knots ? spline::bits_per_knot : 1);
    const int start = has_knots ? 1 : 0;  // the first knot lies before the block
    for (int i = 0; i < static_cast<int>(block_inputs_); ++i)
        scaled_[i] = input[i] * (from + slope * (i - start));
    return scaled_.data();
}

const double* Modulator::limited_samples(uint64_t block) {
    if (form_ == LoopInput::samples) return limited_input(block);
    spline::evaluate(limited_input(block), samples_.data());
    return samples_.data();
}

}  // namespace bitrender
