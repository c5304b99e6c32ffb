// Reads and writes bits that are packed into 64-bit words. The earliest bit is the lowest, as in a DSF file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

namespace bitrender {

using BitSpan = std::span<uint64_t>;
using ConstBitSpan = std::span<const uint64_t>;

constexpr size_t words_for(uint64_t bits) {
    return (bits + 63) / 64;
}
/// The lowest `count` bits set, for 0 to 64.
constexpr uint64_t ones(uint64_t count) {
    return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

inline bool get_bit(ConstBitSpan words, size_t at) {
    return (words[at / 64] >> (at % 64) & 1) != 0;
}

/// Reads 1 to 64 bits.
inline uint64_t read_bits(ConstBitSpan words, size_t at, size_t count) {
    const size_t shift = at % 64;
    uint64_t value = words[at / 64] >> shift;
    if (shift + count > 64) value |= words[at / 64 + 1] << (64 - shift);
    return value & ones(count);
}

/// Writes 1 to 64 bits and keeps their neighbours.
inline void write_bits(BitSpan words, size_t at, size_t count, uint64_t value) {
    const size_t shift = at % 64;
    const uint64_t mask = ones(count);
    value &= mask;
    words[at / 64] = (words[at / 64] & ~(mask << shift)) | value << shift;
    if (shift + count > 64) {
        words[at / 64 + 1] = (words[at / 64 + 1] & ~(mask >> (64 - shift))) | value >> (64 - shift);
    }
}

/// Fills `count` bits with bit_at(0), bit_at(1), ... in that order.
template <class BitAt>
void generate_bits(BitSpan words, size_t count, BitAt&& bit_at) {
    for (size_t first = 0; first < count; first += 64) {
        const size_t run = std::min<size_t>(64, count - first);
        uint64_t word = 0;
        for (size_t i = 0; i < run; ++i) word |= static_cast<uint64_t>(bit_at(first + i)) << i;
        words[first / 64] = word;
    }
}

}  // namespace bitrender
