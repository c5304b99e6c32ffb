// Runs of bits in 64-bit words. The earliest bit is the lowest, as in a DSF file.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

namespace bitrender {

static_assert(std::endian::native == std::endian::little, "bytes of bits are read straight from words");

using BitSpan = std::span<uint64_t>;
using ConstBitSpan = std::span<const uint64_t>;

/// DSD silence: 0x69 in a file that has the earliest bit highest.
constexpr uint64_t idle_pattern = 0x9696969696969696;

constexpr size_t words_for(uint64_t bits) {
    return (bits + 63) / 64;
}
constexpr uint64_t bytes_for(uint64_t bits) {
    return bits / 8 + (bits % 8 != 0 ? 1 : 0);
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

void copy_bits(BitSpan to, size_t to_at, ConstBitSpan from, size_t from_at, size_t count);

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

/// Turns each of the eight bytes round.
constexpr uint64_t mirror_bytes(uint64_t word) {
    word = (word & 0xF0F0F0F0F0F0F0F0) >> 4 | (word & 0x0F0F0F0F0F0F0F0F) << 4;
    word = (word & 0xCCCCCCCCCCCCCCCC) >> 2 | (word & 0x3333333333333333) << 2;
    return (word & 0xAAAAAAAAAAAAAAAA) >> 1 | (word & 0x5555555555555555) << 1;
}

/// Turns the lowest `count` bits round: between a word signal's order (earliest highest) and ours.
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
