#include "nodes/common/mixing.hpp"

namespace bitrender {

std::vector<ChannelSource> channels_of(std::span<const SignalFormat> inputs) {
    std::vector<ChannelSource> all;
    for (size_t input = 0; input < inputs.size(); ++input) {
        for (size_t channel = 0; channel < inputs[input].channels; ++channel) all.push_back({input, channel});
    }
    return all;
}

}  // namespace bitrender
