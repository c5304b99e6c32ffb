// The inner loop of the look-ahead modulator.
#pragma once

#include "dsp/loop/loop_filter.hpp"

namespace bitrender {

constexpr size_t most_candidates = 64;

/// Candidate bit histories, one per vector lane.
struct alignas(64) Candidates {
    /// The cost of an empty slot, which any real candidate displaces.
    static constexpr double vacant = 1e30;

    /// What a candidate carries along and the inner loop only copies.
    struct Past {
        std::array<uint64_t, loop_block / 64> bits{};
        size_t ancestor = 0;  ///< its slot at the start of the block
    };

    double state[highest_order][most_candidates]{};
    double cost[most_candidates]{};      ///< the sum of squared errors
    uint64_t recent[most_candidates]{};  ///< the latest 64 bits
    Past past[most_candidates];
    size_t count = 0;

    /// Leaves one candidate, from which up to `most` will branch.
    void restart(const LoopState& start, size_t most);
    size_t cheapest() const;
};

/// For each of 64 samples, extends every candidate by both bits and keeps the cheaper half.
/// Costs are compared as floats without their last seven bits. Ties go to the bit that the plain loop would
/// choose, then to the lower slot.
void search_word(const LoopFilter& filter, const double* input, Candidates& candidates);

}  // namespace bitrender
