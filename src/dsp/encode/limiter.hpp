#pragma once

#include <array>
#include <cstdint>

#include "dsp/loop/loop_filter.hpp"

namespace bitrender {

/// Keeps the modulator's input under its ceiling by turning it down, not by clipping, so that a loud tone
/// stays a clean one. It sets a gain at each block boundary; the gain ramps linearly between them.
class Limiter {
public:
    /// The look-ahead in blocks, over which the gain falls.
    static constexpr size_t attack = 8;
    /// How many blocks it keeps, counting look-ahead and history.
    static constexpr size_t memory = 32;

    Limiter(double ceiling, double blocks_per_second);

    /// Blocks come in order, `attack` ahead of decide().
    void observe(uint64_t block, double peak);
    /// Sets the gain at the end of a block.
    void decide(uint64_t block);
    /// Turns blocks `first` to `last` down further, for input that the loop cannot follow.
    void duck(uint64_t first, uint64_t last, double factor);

    double gain_at_start_of(uint64_t block) const { return gains_[block % memory]; }

private:
    double ceiling_;
    uint64_t hold_blocks_;
    double release_step_;
    std::array<double, memory> allowed_{};  // the highest gain that each block can take
    std::array<double, memory> gains_{};
    uint64_t held_until_ = 0;
};

}  // namespace bitrender
