// Shift registers that step once per sample. The newest bit is the lowest.
#pragma once

#include <bitrender/signal.hpp>
#include <vector>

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
        return value_ = after(value_, mask);
    }
    /// The same for many samples, and much quicker in the Fibonacci form while neither control moves.
    void process(Control<uint64_t> mask, Control<uint64_t> seed, std::span<uint64_t> words);

private:
    uint64_t after(uint64_t value, uint64_t mask) const {
        const uint64_t feedback = form_ == Form::fibonacci ? __builtin_parityll(value & mask)
                                                           : (mask << 1 | 1) * (value >> (width_ - 1) & 1);
        return (value << 1 ^ feedback) & ones(width_);
    }
    void prepare_leaps(uint64_t mask);

    unsigned width_;
    Form form_;
    std::vector<uint64_t> leaps_;  // for each bit of the register alone, the next 64 bits that are fed in
    uint64_t leap_mask_ = 0;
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
