#include "dsp/vector/levels.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    return per_channel(setup.signal(), [factor_id = setup.control("factor"),
                                        offset_id = setup.control("offset")](const Channel& channel) {
        const Control<double> factor = channel.real(factor_id);
        const Control<double> offset = channel.real(offset_id);
        const std::span<const double> input = channel.pcm();
        const std::span<double> output = channel.pcm_out();
        if (!factor.moves() && !offset.moves())
            return scale_and_offset(input, factor[0], offset[0], output.data());
        for (size_t i = 0; i < input.size(); ++i) output[i] = input[i] * factor[i] + offset[i];
    });
}

}  // namespace

NodeType gain_node() {
    return {
        .name = "gain",
        .family = Family::operation,
        .summary = "Multiply PCM by a factor, and add an offset",
        .params = {param::in({Kind::pcm}, "the sound"),
                   param::real("factor", 1, any_gain, "", "the linear gain; for decibels, write \"db(-6)\"")
                       .moving(),
                   param::real("offset", 0, any_gain, "", "a DC offset, added after the gain").moving()},
        .plan = plan,
        .follows_rate = true};
}

}  // namespace bitrender
