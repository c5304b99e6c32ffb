#pragma once

#include <bitrender/signal.hpp>

#include "signal/bits.hpp"
#include "signal/random.hpp"

namespace bitrender {

/// Random bits, each high with a given probability. Each call continues where the last one ended.
class ChanceBits {
public:
    explicit ChanceBits(Random random) : random_{random} {}

    /// `chance` has one value per `group` bits.
    void draw(Control<double> chance, size_t group, size_t count, BitSpan bits);

private:
    void skip_ahead(double chance, size_t count, BitSpan bits);
    uint64_t draw_word(double chance, uint64_t index) const;

    Random random_;
    Position position_ = 0;
    Position next_high_ = 0;
    uint64_t gaps_drawn_ = 0;
};

enum class Rot { flip, low, high };

inline uint64_t rot(uint64_t bits, uint64_t chosen, Rot mode) {
    if (mode == Rot::flip) return bits ^ chosen;
    return mode == Rot::low ? bits & ~chosen : bits | chosen;
}

}  // namespace bitrender
