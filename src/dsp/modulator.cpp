#include "dsp/modulator.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "dsp/step_loop.hpp"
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
    {1, 16, 1},           {2, 32, 1},           {4, 64, 1},          {furthest, 64, 1},
    {furthest, 32, 0.95}, {furthest, 32, 0.85}, {furthest, 64, 0.6}, {furthest, 64, 0},
};

/// One restart is a faint click. More than a few would add up to the noise that we promise not to write.
constexpr uint64_t most_restarts = 4;

[[noreturn]] void refuse_settings() {
    fail(
        "the modulator is not stable with these noise-shaping settings; lower the out-of-band gain or the "
        "order, "
        "or use more candidates");
}

LoopFilter design_for(const NoiseShaping& shaping, Rate rate) {
    return LoopFilter::design(shaping.order, shaping.band / static_cast<double>(rate), shaping.gain);
}

}  // namespace

NoiseShaping NoiseShaping::tuned(Quality quality, Rate pcm_rate, Rate bit_rate) {
    const auto rate = static_cast<double>(bit_rate);
    // Above DSD64 the audio band has noise to spare, which buys a quiet band beyond it.
    double band = rate > 8e6 ? rate / 376 : rate > 4e6 ? 22'000 : 20'000;
    // Far below DSD64 there is too little room for 20 kHz: keep the band of the source quiet, or part of it.
    if (rate < 2e6)
        band = std::min({band, std::max(0.45 * static_cast<double>(pcm_rate), rate / 128), rate / 16});

    const double ratio = rate / (2 * band);
    const size_t order = ratio >= 40 ? 8 : ratio >= 24 ? 6 : ratio >= 12 ? 4 : 3;
    if (quality == Quality::standard) return {order, band, 1.46, 1};
    return {ratio >= 60 ? 10 : order, band, 1.52, 16};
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

void Modulator::process(std::span<const double> input, std::vector<uint64_t>& words) {
    while (!input.empty()) {
        const size_t count = std::min(input.size(), loop_block - partial_block_.size());
        if (count == loop_block) {
            accept_block(input.data(), words);
        } else {
            partial_block_.insert(partial_block_.end(), input.data(), input.data() + count);
            if (partial_block_.size() == loop_block) {
                accept_block(partial_block_.data(), words);
                partial_block_.clear();
            }
        }
        input = input.subspan(count);
    }
}

void Modulator::accept_block(const double* samples, std::vector<uint64_t>& words) {
    const uint64_t newest = blocks_received_++;
    const double peak = copy_block_with_peak(samples, &input_[newest % ring * loop_block]);
    report_.peak = std::max(report_.peak, peak);
    limiter_.observe(newest, peak);
    if (newest < Limiter::attack) return;

    const uint64_t block = newest - Limiter::attack;
    limiter_.decide(block);
    modulate(block);
    if (block < undo_blocks) return;

    const uint64_t oldest = block - undo_blocks;
    report_.lowest_gain = std::min(report_.lowest_gain, limiter_.gain_at_start_of(oldest));
    words.insert(words.end(), outcome(oldest).bits.begin(), outcome(oldest).bits.end());
}

void Modulator::modulate(uint64_t block) {
    const LoopState& start = outcome_before(block).state;
    bool is_stable = false;
    if (block < rescue_ends_) {
        is_stable = search_block(block);
    } else if (usual_candidates_ == 1) {
        is_stable = run_step_loop(*tables_, limited_input(block), start, outcome(block));
    } else {
        if (block == rescue_ends_) search_.restart(start, usual_candidates_);
        is_stable = search_block(block);
    }
    if (!is_stable) rescue(block);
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
