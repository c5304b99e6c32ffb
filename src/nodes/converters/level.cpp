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
    return {"level",
            Family::converter,
            "Convert each bit to -1 or +1 without filtering, or each word to the mean of its bits",
            {param::in({Kind::bits, Kind::word}, "the bits or words"),
             param::flag("unipolar", false, "a low bit gives 0 instead of -1")},
            plan};
}

}  // namespace bitrender
