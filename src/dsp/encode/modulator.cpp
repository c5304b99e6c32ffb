#include "dsp/encode/modulator.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "dsp/encode/step_loop.hpp"
#include "dsp/vector/peak.hpp"
#include "signal/random.hpp"

namespace bitrender {
namespace {

struct Attempt {
    size_t blocks_back;
    size_t candidates;
    double gain;
};

constexpr size_t furthest = Modulator::undo_blocks - 1;
constexpr Attempt rescue_attempts[] = {
    {.blocks_back = 1, .candidates = 16, .gain = 1},
    {.blocks_back = 2, .candidates = 32, .gain = 1},
    {.blocks_back = 4, .candidates = 64, .gain = 1},
    {.blocks_back = furthest, .candidates = 64, .gain = 1},
    {.blocks_back = furthest, .candidates = 32, .gain = 0.95},
    {.blocks_back = furthest, .candidates = 32, .gain = 0.85},
    {.blocks_back = furthest, .candidates = 64, .gain = 0.6},
    {.blocks_back = furthest, .candidates = 64, .gain = 0},
};

/// One restart is a faint click. More than a few would add up to the noise that we promise not to write.
constexpr uint64_t most_restarts = 4;

[[noreturn]] void refuse_settings() {
    fail(
        "the modulator is not stable with these noise-shaping settings; lower the out-of-band gain or the "
        "order, or use more candidates");
}

size_t order_for(double oversampling_ratio) {
    if (oversampling_ratio >= 40) return 8;
    if (oversampling_ratio >= 24) return 6;
    if (oversampling_ratio >= 12) return 4;
    return 3;
}

LoopFilter design_for(const NoiseShaping& shaping, Rate rate) {
    return LoopFilter::design(shaping.order, shaping.band / static_cast<double>(rate), shaping.gain);
}

}  // namespace

NoiseShaping NoiseShaping::tuned(Quality quality, Rate pcm_rate, Rate bit_rate) {
    const auto rate = static_cast<double>(bit_rate);
    // Above DSD64 the audio band has noise to spare, which buys a quiet band beyond it.
    double band = 20'000;
    if (rate > 4e6) band = 22'000;
    if (rate > 8e6) band = rate / 376;
    // Far below DSD64 there is too little room for 20 kHz: keep the band of the source quiet, or part of it.
    if (rate < 2e6)
        band = std::min({band, std::max(0.45 * static_cast<double>(pcm_rate), rate / 128), rate / 16});

    const double ratio = rate / (2 * band);
    const size_t order = order_for(ratio);
    if (quality == Quality::standard) return {.order = order, .band = band, .gain = 1.46, .candidates = 1};
    return {.order = ratio >= 60 ? 10 : order, .band = band, .gain = 1.52, .candidates = 16};
}

Modulator::Modulator(const NoiseShaping& shaping, Rate rate)
    : search_{design_for(shaping, rate)},
      usual_candidates_{shaping.candidates},
      tables_{std::make_shared<StepTables>(design_for(shaping, rate))},
      limiter_{static_cast<double>(rate) / loop_block} {
    settle_into_idle();
}

/// From a state of zeros, silence would give a short repeating pattern, which is a tone. A moment of faint
/// noise sets the loop wandering, as it does under music.
void Modulator::settle_into_idle() {
    constexpr size_t settling_blocks = 8;
    const Random noise{1};
    search_.restart({}, std::max<size_t>(usual_candidates_, 16));
    LoopOutcome before;
    LoopOutcome latest;
    for (size_t block = 0; block < settling_blocks; ++block) {
        for (size_t i = 0; i < loop_block; ++i) scaled_[i] = block == 0 ? 0.01 * noise.triangular(i) : 0;
        if (!search_.run_block(scaled_.data(), before, latest)) refuse_settings();
    }
    idle_ = before.state;
    outcome_before(0).state = idle_;
}

void Modulator::process(std::span<const Feed> feeds) {
    for (size_t at = 0, count = 0; at < feeds[0].input.size(); at += count) {
        count = std::min(feeds[0].input.size() - at, loop_block - feeds[0].modulator->partial_block_.size());
        bool has_block = false;
        for (const Feed& feed : feeds) has_block = feed.modulator->receive(feed.input.subspan(at, count));
        if (has_block) modulate(feeds, feeds[0].modulator->blocks_received_ - 1 - Limiter::attack);
    }
}

/// Takes at most the rest of a block. Returns whether the limiter has then decided on a further one.
bool Modulator::receive(std::span<const double> samples) {
    if (samples.size() < loop_block) {
        partial_block_.insert(partial_block_.end(), samples.begin(), samples.end());
        if (partial_block_.size() < loop_block) return false;
        samples = partial_block_;
    }
    const uint64_t newest = blocks_received_++;
    const double peak = copy_with_peak(samples, &input_[newest % ring * loop_block]);
    partial_block_.clear();
    report_.peak = std::max(report_.peak, peak);
    limiter_.observe(newest, peak);
    if (newest < Limiter::attack) return false;
    limiter_.decide(newest - Limiter::attack);
    return true;
}

void Modulator::modulate(std::span<const Feed> feeds, uint64_t block) {
    std::array<LoopJob, most_feeds> jobs{};
    size_t count = 0;
    for (const Feed& feed : feeds) {
        Modulator& own = *feed.modulator;
        if (own.runs_plain(block))
            jobs[count++] = {own.limited_input(block), &own.outcome_before(block).state, &own.outcome(block)};
    }
    run_step_loop(*feeds[0].modulator->tables_, std::span{jobs}.first(count));
    count = 0;
    for (const Feed& feed : feeds) {
        Modulator& own = *feed.modulator;
        const bool is_stable = own.runs_plain(block) ? jobs[count++].is_stable : own.search_block(block);
        if (!is_stable) own.rescue(block);
        if (block >= undo_blocks) own.release(block - undo_blocks, *feed.words);
    }
}

void Modulator::release(uint64_t block, std::vector<uint64_t>& words) {
    report_.lowest_gain = std::min(report_.lowest_gain, limiter_.gain_at_start_of(block));
    words.insert(words.end(), outcome(block).bits.begin(), outcome(block).bits.end());
}

void Modulator::rescue(uint64_t block) {
    rescue_ends_ = block + 2;
    for (const Attempt& attempt : rescue_attempts) {
        const uint64_t first = block - std::min<uint64_t>(block, attempt.blocks_back);
        if (attempt.gain < 1) limiter_.duck(first, block, attempt.gain);
        if (search_again(first, block, std::max(attempt.candidates, usual_candidates_))) return;
    }
    const uint64_t first = block - std::min<uint64_t>(block, furthest);
    outcome_before(first).state = idle_;
    if (++report_.restarts > most_restarts || !search_again(first, block, most_candidates)) refuse_settings();
}

/// Replaces the outcomes of blocks `first` to `last`, or leaves them all as they were.
bool Modulator::search_again(uint64_t first, uint64_t last, size_t candidates) {
    std::array<LoopOutcome, undo_blocks + 1> trial;  // from the block before the first
    search_.restart(outcome_before(first).state, candidates);
    for (uint64_t block = first; block <= last; ++block) {
        if (!search_.run_block(limited_input(block), trial[block - first], trial[block - first + 1]))
            return false;
    }
    for (uint64_t block = first; block <= last; ++block) outcome(block) = trial[block - first + 1];
    return true;
}

bool Modulator::search_block(uint64_t block) {
    if (block == rescue_ends_) search_.restart(outcome_before(block).state, usual_candidates_);
    return search_.run_block(limited_input(block), outcome_before(block), outcome(block));
}

const double* Modulator::limited_input(uint64_t block) {
    const double* input = &input_[block % ring * loop_block];
    const double from = limiter_.gain_at_start_of(block);
    const double to = limiter_.gain_at_start_of(block + 1);
    if (from == 1 && to == 1) return input;
    const double slope = (to - from) / loop_block;
    for (int i = 0; i < static_cast<int>(loop_block); ++i) scaled_[i] = input[i] * (from + slope * i);
    return scaled_.data();
}

}  // namespace bitrender
