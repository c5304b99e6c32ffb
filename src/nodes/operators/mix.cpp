#include "nodes/common/basics.hpp"
#include "nodes/common/mixing.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const size_t inputs = setup.inputs().size();
    const std::vector<ControlId> gains = controls_of(setup, "gains");
    if (!gains.empty() && gains.size() != inputs)
        setup.refuse("gains", fmt::format("there are {}, but {}; give one for each", counted(inputs, "input"),
                                          counted(gains.size(), "gain")));
    return per_channel(setup.signal(), [inputs, gains](const Channel& channel) {
        for (size_t input = 0; input < inputs; ++input)
            add_scaled(channel.pcm(input), gains.empty() ? 1.0 : channel.real(gains[input]),
                       channel.pcm_out());
    });
}

}  // namespace

NodeType mix_node() {
    return {.name = "mix",
            .family = Family::operation,
            .summary = "Add PCM signals",
            .params =
                {param::in({Kind::pcm}, "the sounds").list(),
                 param::real("gains", {}, any_gain, "", "one gain per input; by default 1").moving().list()},
            .plan = plan,
            .follows_rate = true};
}

}  // namespace bitrender
