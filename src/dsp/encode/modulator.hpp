#pragma once

#include <bitrender/signal.hpp>
#include <memory>
#include <span>

#include "dsp/encode/beam_search.hpp"
#include "dsp/encode/limiter.hpp"
#include "dsp/encode/noise_shaping.hpp"
#include "dsp/loop/spline_tables.hpp"
#include "dsp/loop/step_tables.hpp"
#include "dsp/vector/simd.hpp"

namespace bitrender {

/// A 1-bit modulator that stays stable on any finite input.
///
/// The plain loop, with no look-ahead, is fast, but becomes unstable above about 55 % modulation. The
/// modulator then rescues the passage: it rewinds and encodes it again with a look-ahead search. Each attempt
/// rewinds further, and keeps more candidates (classic) or takes a gentler filter (fast), and the last ones
/// also turn the input down. Output is held back by as much as a rescue can rewind. Copies share the tables.
class Modulator {
public:
    struct Report {
        double peak = 0;         ///< the input's peak
        double lowest_gain = 1;  ///< below 1 if the input was turned down
        uint64_t restarts = 0;   ///< how often a rescue failed and the loop restarted from idle
    };

    static constexpr size_t undo_blocks = 12;
    /// How far the input must run ahead of the output, in samples.
    static constexpr size_t latency = (Limiter::attack + undo_blocks + 1) * loop_block;

    /// Throws if a loop with these settings is unstable even on silence.
    Modulator(const NoiseShaping& shaping, Rate rate);

    struct Feed {
        Modulator* modulator;
        std::span<const double> input;  ///< in the form that the settings name
        std::vector<uint64_t>* words;   ///< gets the bits that have become final
    };
    static constexpr size_t most_feeds = 2;

    /// Runs copies of one modulator side by side. All must always get the same number of samples.
    static void process(std::span<const Feed> feeds);
    const Report& report() const { return report_; }

private:
    static constexpr size_t ring = Limiter::memory;
    static_assert(Limiter::attack + undo_blocks + 2 <= ring);

    void settle_into_idle();
    bool receive(std::span<const double> samples);
    double keep_input(std::span<const double> block, double* place) const;
    static void modulate(std::span<const Feed> feeds, uint64_t block);
    bool runs_plain(uint64_t block) const { return usual_candidates_ == 1 && block >= rescue_ends_; }
    bool runs_in_steps(uint64_t block) const { return step_tables_ && runs_plain(block); }
    bool run_alone(uint64_t block);
    void release(uint64_t block, std::vector<uint64_t>& words);
    void rescue(uint64_t block);
    bool search_again(uint64_t first, uint64_t last, size_t candidates);
    bool search_block(uint64_t block);
    size_t gentleness_of(uint64_t block) const;
    const double* limited_input(uint64_t block);
    const double* limited_samples(uint64_t block);
    LoopOutcome& outcome(uint64_t block) { return outcomes_[block % ring]; }
    LoopOutcome& outcome_before(uint64_t block) { return outcomes_[(block + ring - 1) % ring]; }

    BeamSearch search_;
    Method method_;
    size_t usual_candidates_;
    // The plain loop has one or the other.
    std::shared_ptr<const StepTables> step_tables_;
    std::shared_ptr<const SplineTables> spline_tables_;
    LoopInput form_;
    double gentle_above_;
    size_t block_inputs_;
    Limiter limiter_;
    std::array<double, ring> peaks_{};
    LoopState idle_{};
    std::vector<double> partial_block_;
    simd::Vector<double> input_ = simd::Vector<double>(ring * block_inputs_);
    simd::Vector<double> scaled_ = simd::Vector<double>(loop_block);
    simd::Vector<double> samples_ = simd::Vector<double>(loop_block);
    std::vector<LoopOutcome> outcomes_ = std::vector<LoopOutcome>(ring);
    uint64_t blocks_received_ = 0;
    uint64_t rescue_ends_ = 0;  // the first block after the latest rescue
    size_t rescue_gentleness_ = 0;
    Report report_;
};

}  // namespace bitrender
