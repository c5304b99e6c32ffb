// Picks and sums the channels of several inputs.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

struct ChannelSource {
    size_t input, channel;
};
/// The channels of several inputs, one after another.
std::vector<ChannelSource> channels_of(std::span<const SignalFormat> inputs);

/// Copies one channel between buffers of the same kind and size.
void copy_channel(const Buffer& from, size_t from_channel, Buffer& to, size_t to_channel);

inline void add_scaled(std::span<const double> input, Control<double> gain, std::span<double> sum) {
    for (size_t i = 0; i < input.size(); ++i) sum[i] += gain[i] * input[i];
}

}  // namespace bitrender
