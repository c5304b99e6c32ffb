// Operators of the BitDSP paper that keep state. Each call processes up to 64 bits.
#pragma once

#include "signal/bits.hpp"

namespace bitrender {

/// A full adder whose sum is fed back. Its carries encode the mean of the two inputs.
class BitAdder {
public:
    /// Only the bits in `used` count; the result's other bits are undefined.
    uint64_t operator()(uint64_t a, uint64_t b, uint64_t used) {
        const uint64_t differ = (a ^ b) & used;
        uint64_t sums = differ;  // becomes the running parity
        for (int shift = 1; shift < 64; shift *= 2) sums ^= sums << shift;
        sums ^= -sum_;
        sum_ = sums >> 63;
        return (a & b) | (differ & ~sums);
    }

private:
    uint64_t sum_ = 0;
};

/// Looks at the latest bits of a stream. Each call takes 1 to 64 more.
class PatternFinder {
public:
    /// High where, for each i below `length`, the bit i samples back equals bit i of `pattern`.
    uint64_t match(uint64_t bits, size_t count, unsigned length, uint64_t pattern) {
        uint64_t matches = ~ones(length - 1 - std::min<uint64_t>(length - 1, seen_));
        for (unsigned back = 0; back < length; ++back)
            matches &= delayed(bits, back) ^ ((pattern >> back & 1) - 1);
        remember(bits, count);
        return matches;
    }

    /// High where a bit differs from the one before, and at the very start.
    uint64_t change(uint64_t bits, size_t count) {
        const uint64_t changes = (bits ^ delayed(bits, 1)) | (seen_ == 0 ? 1 : 0);
        remember(bits, count);
        return changes;
    }

private:
    uint64_t delayed(uint64_t bits, unsigned back) const {
        return bits << back | earlier_ >> 1 >> (63 - back);
    }
    void remember(uint64_t bits, size_t count) {
        earlier_ = earlier_ >> 1 >> (count - 1) | bits << (64 - count);
        seen_ += count;
    }

    uint64_t earlier_ = 0;  // the latest bit is the highest
    uint64_t seen_ = 0;
};

}  // namespace bitrender
