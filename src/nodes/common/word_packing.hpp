#pragma once

#include "signal/bits.hpp"

namespace bitrender {

/// Serialises words of `width` bits, most significant bit first.
void unpack_words(std::span<const uint64_t> words, unsigned width, BitSpan bits);
/// The reverse: fills all of `words`.
void pack_words(ConstBitSpan bits, unsigned width, std::span<uint64_t> words);

}  // namespace bitrender
