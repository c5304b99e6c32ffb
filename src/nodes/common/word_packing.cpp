#include "nodes/common/word_packing.hpp"

#include "dsp/bits/serialise.hpp"

namespace bitrender {

void unpack_words(std::span<const uint64_t> words, unsigned width, BitSpan bits) {
    serialise(words, width, bits);
}

void pack_words(ConstBitSpan bits, unsigned width, std::span<uint64_t> words) {
    for (size_t i = 0; i < words.size(); ++i) words[i] = mirror(read_bits(bits, i * width, width), width);
}

}  // namespace bitrender
