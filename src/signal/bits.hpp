// The operations on packed bits that only the library needs, on top of the public ones.
#pragma once

#include <algorithm>
#include <bit>
#include <bitrender/bits.hpp>
#include <cstdint>
#include <span>

namespace bitrender {

static_assert(std::endian::native == std::endian::little, "bytes of bits are read straight from words");

/// DSD silence: 0x69 in a file that has the earliest bit highest.
constexpr uint64_t idle_pattern = 0x9696969696969696;

constexpr uint64_t bytes_for(uint64_t bits) {
    return bits / 8 + (bits % 8 != 0 ? 1 : 0);
}
void copy_bits(BitSpan to, size_t to_at, ConstBitSpan from, size_t from_at, size_t count);

/// Reverses the bits within each of the eight bytes.
constexpr uint64_t mirror_bytes(uint64_t word) {
    word = (word & 0xF0F0F0F0F0F0F0F0) >> 4 | (word & 0x0F0F0F0F0F0F0F0F) << 4;
    word = (word & 0xCCCCCCCCCCCCCCCC) >> 2 | (word & 0x3333333333333333) << 2;
    return (word & 0xAAAAAAAAAAAAAAAA) >> 1 | (word & 0x5555555555555555) << 1;
}

/// Reverses the lowest `count` bits, which converts between a word signal's order (earliest highest) and a
/// bit stream's.
constexpr uint64_t mirror(uint64_t word, size_t count) {
    return __builtin_bswap64(mirror_bytes(word)) >> (64 - count);
}

inline std::span<uint8_t> bytes_of(BitSpan words) {
    return {reinterpret_cast<uint8_t*>(words.data()), words.size_bytes()};
}
inline std::span<const uint8_t> bytes_of(ConstBitSpan words) {
    return {reinterpret_cast<const uint8_t*>(words.data()), words.size_bytes()};
}

/// Writes -1 and +1, or `low` and +1.
void bits_to_levels(ConstBitSpan bits, std::span<double> levels, double low = -1);

}  // namespace bitrender
