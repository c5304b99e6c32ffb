#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    return per_channel(setup.signal(), [inputs = setup.inputs().size()](const Channel& channel) {
        const std::span<double> product = channel.pcm_out();
        for (size_t i = 1; i < inputs; ++i)
            std::ranges::transform(i == 1 ? channel.pcm() : product, channel.pcm(i), product.begin(),
                                   std::multiplies{});
    });
}

}  // namespace

NodeType multiply_node() {
    return {.name = "multiply",
            .family = Family::operation,
            .summary = "Multiply PCM signals: an envelope, or ring modulation",
            .params = {param::in({Kind::pcm}, "two or more signals").list(2)},
            .plan = plan,
            .follows_rate = true};
}

}  // namespace bitrender
