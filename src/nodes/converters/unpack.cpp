#include "nodes/common/basics.hpp"
#include "nodes/common/plans.hpp"
#include "nodes/common/word_packing.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const unsigned width = setup.signal().width;
    SignalFormat output = setup.signal(Kind::bits);
    output.rate *= width;
    return per_channel_at_own_pace(output, 0, [width](const Channel& channel, Buffer& bits) {
        bits.resize(channel.count * width);
        unpack_words(channel.words(), width, bits.words(0));
    });
}

}  // namespace

NodeType unpack_node() {
    return {
        "unpack",
        Family::converter,
        "Serialise words into a bit stream, highest bit first; the bit rate is the word rate times the width",
        {param::in({Kind::word}, "the words")},
        plan};
}

}  // namespace bitrender
