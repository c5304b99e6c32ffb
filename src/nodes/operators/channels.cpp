#include "nodes/common/basics.hpp"
#include "nodes/common/mixing.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const std::vector<ChannelSource> all = channels_of(setup.inputs());
    std::vector<ChannelSource> picked;
    for (const Value& item : setup.data("pick").list())
        picked.push_back(all[setup.whole_in("pick", item, {1, static_cast<double>(all.size())}) - 1]);
    if (picked.empty()) picked = all;
    SignalFormat output = setup.signal();
    output.channels = picked.size();
    return per_block(output, [picked](const Block& block, Buffer& joined) {
        for (size_t i = 0; i < picked.size(); ++i)
            copy_channel(block.inputs[picked[i].input], picked[i].channel, joined, i);
    });
}

}  // namespace

NodeType channels_node() {
    return {.name = "channels",
            .family = Family::operation,
            .summary = "Join signals as channels, and pick, repeat or reorder them",
            .params = {param::in({Kind::pcm, Kind::bits, Kind::word},
                                 "signals of one kind, whose channels are taken one after another")
                           .list(),
                       param::whole("pick", {}, {1, 65'536}, "",
                                    "the channels to output, counted from 1; by default all")
                           .list()},
            .plan = plan,
            .any_channels = true};
}

}  // namespace bitrender
