#pragma once

#include <cstdint>
#include <span>

namespace bitrender {

/// Stores the three low bytes of each word, one after another: the layout of 24-bit PCM.
void store_three_bytes(std::span<const uint32_t> words, char* bytes);

}  // namespace bitrender
