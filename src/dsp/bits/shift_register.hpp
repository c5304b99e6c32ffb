// Shift registers that step once per sample. The newest bit is the lowest.
#pragma once

#include "signal/bits.hpp"

namespace bitrender {

/// Taps that give the period 2^width - 1, in either form. `width` is 1 to 64.
uint64_t maximal_length_mask(unsigned width);

/// A register that is loaded again whenever its seed changes. The seed itself is never output.
class SeededRegister {
protected:
    bool reload(uint64_t seed) {
        if (seed == seed_) return false;
        value_ = seed_ = seed;
        return true;
    }

    uint64_t value_ = 0;

private:
    uint64_t seed_ = 0;
};

class Lfsr : SeededRegister {
public:
    enum class Form { fibonacci, galois };

    Lfsr(unsigned width, Form form) : width_{width}, form_{form} {}

    /// As in the BitDSP library, bits of the mask and the seed past the width count in the loading step.
    uint64_t operator()(uint64_t mask, uint64_t seed) {
        reload(seed);
        const uint64_t feedback = form_ == Form::fibonacci ? __builtin_parityll(value_ & mask)
                                                           : (mask << 1 | 1) * (value_ >> (width_ - 1) & 1);
        return value_ = (value_ << 1 ^ feedback) & ones(width_);
    }

private:
    unsigned width_;
    Form form_;
};

/// Feedback with carry (Klapper and Goresky): the taps are added, and what does not fit one bit is kept.
class Fcsr : SeededRegister {
public:
    explicit Fcsr(uint64_t connection_integer) : mask_{connection_integer / 2 + 1} {}

    unsigned width() const { return std::bit_width(mask_); }
    uint64_t operator()(uint64_t seed) {
        if (reload(seed)) carry_ = 0;
        const uint64_t sum = carry_ + std::popcount(value_ & mask_);
        carry_ = sum / 2;
        return value_ = (value_ << 1 | sum % 2) & ones(width());
    }

private:
    uint64_t mask_;
    uint64_t carry_ = 0;
};

}  // namespace bitrender
