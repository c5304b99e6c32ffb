#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    return per_channel(setup.signal(Kind::pcm), [low = setup.flag("unipolar") ? 0.0 : -1.0,
                                                 width = setup.signal().width](const Channel& channel) {
        if (width == 0) return bits_to_levels(channel.words(), channel.pcm_out(), low);
        std::ranges::transform(channel.words(), channel.pcm_out().begin(),
                               [&](uint64_t word) { return low + (1 - low) * std::popcount(word) / width; });
    });
}

}  // namespace

NodeType level_node() {
    return {
        "level",
        Family::converter,
        "Each bit as -1 or +1, unfiltered; a word as the mean of its bits",
        {param::in({Kind::bits, Kind::word}, "the stream"), param::flag("unipolar", false, "a low bit is 0")},
        plan};
}

}  // namespace bitrender
