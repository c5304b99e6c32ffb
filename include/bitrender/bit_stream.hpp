// For nodes that work on a stream of bits. The same code then serves words and PCM too: their samples are
// serialised, most significant bit first, and PCM is in two's complement.
#pragma once

#include <bitrender/bits.hpp>
#include <bitrender/node.hpp>

namespace bitrender {

/// One channel of one block, as packed bits.
struct BitRun {
    const Channel& channel;  ///< for parameters, which have one value per sample, not per bit
    std::span<const ConstBitSpan> inputs;
    BitSpan output;  ///< the kernel must write all `count` bits
    size_t count;    ///< the number of bits in each input and in the output
    size_t bits_per_sample;
};

/// The parameter "width", which sets how many bits a PCM sample has. A node that accepts PCM must declare it.
Param pcm_width();

/// 1 for a bit stream, the width of a word signal, or the parameter "width" for PCM.
unsigned bits_per_sample(const Setup& setup);

/// Plans a node whose first `inputs` inputs, all of one kind and width, reach `kernel` as bits. Its output is
/// converted back to that kind. Each channel gets its own copy of `kernel`, and of any state that it
/// captured.
Plan per_bit_stream(const Setup& setup, size_t inputs, std::function<void(const BitRun&)> kernel);

}  // namespace bitrender
