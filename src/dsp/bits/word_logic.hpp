#pragma once

#include <cstdint>
#include <span>

namespace bitrender {

enum class WordLogic { bit_and, bit_or, bit_xor };

/// Combines two runs of words, bit by bit. The result may be `left`.
void combine_words(WordLogic logic, std::span<const uint64_t> left, std::span<const uint64_t> right,
                   std::span<uint64_t> result);

}  // namespace bitrender
