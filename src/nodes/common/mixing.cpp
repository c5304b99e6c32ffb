#include "nodes/common/mixing.hpp"

namespace bitrender {

std::vector<ChannelSource> channels_of(std::span<const SignalFormat> inputs) {
    std::vector<ChannelSource> all;
    for (size_t input = 0; input < inputs.size(); ++input) {
        for (size_t channel = 0; channel < inputs[input].channels; ++channel) all.push_back({input, channel});
    }
    return all;
}

void copy_channel(const Buffer& from, size_t from_channel, Buffer& to, size_t to_channel) {
    if (to.kind() == Kind::pcm) {
        std::ranges::copy(from.pcm(from_channel), to.pcm(to_channel).begin());
    } else {
        std::ranges::copy(from.words(from_channel), to.words(to_channel).begin());
    }
}

}  // namespace bitrender
