// Lets an operator on streams of bits serve words and PCM too, as one run of bits with the highest first.
#pragma once

#include "nodes/common/basics.hpp"

namespace bitrender {

/// One channel of a block, as bits.
struct BitRun {
    const Channel& channel;
    std::span<const ConstBitSpan> inputs;
    BitSpan output;
    size_t count;  ///< of bits
    size_t group;  ///< bits to a sample
};

/// The "width" of an operator that takes PCM.
Param pcm_width();
/// 1 for bits, a word's own width, or "width" for PCM.
unsigned bits_per_sample(const Setup& setup);

/// The first `inputs` inputs become bits, and the output becomes their kind again.
Plan per_bit_stream(const Setup& setup, size_t inputs, std::function<void(const BitRun&)> kernel);

void unpack_words(std::span<const uint64_t> words, unsigned width, BitSpan bits);
void pack_words(ConstBitSpan bits, unsigned width, std::span<uint64_t> words);

}  // namespace bitrender
