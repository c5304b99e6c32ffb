#pragma once

#include "signal/bits.hpp"

namespace bitrender {

/// Writes the lowest `width` bits of each word, highest first, and leaves the bits after them as they are.
void serialise(std::span<const uint64_t> words, unsigned width, BitSpan bits);

}  // namespace bitrender
