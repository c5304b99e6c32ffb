#include "base/math.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

/// The gains of the two sides are a cosine and a sine, so their powers add up to 1.
double gain_of(size_t side, double position) {
    return math::sin_cycles((1 + (side == 0 ? -position : position)) / 8);
}

Plan plan(const Setup& setup) {
    SignalFormat stereo = setup.signal();
    if (stereo.channels > 1)
        setup.refuse(
            "",
            fmt::format(
                R"(it places one channel, but has {}; pick or mix them first with "channels" or "matrix")",
                stereo.channels));
    stereo.channels = 2;
    return per_block(stereo, [id = setup.control("position")](const Block& block, Buffer& output) {
        const Control<double> position = block.real(id);
        const std::span<const double> input = block.inputs[0].pcm(0);
        for (size_t side = 0; side < 2; ++side) {
            const double steady_gain = position.moves() ? 0 : gain_of(side, position[0]);
            const std::span<double> samples = output.pcm(side);
            for (size_t i = 0; i < block.count; ++i)
                samples[i] = input[i] * (position.moves() ? gain_of(side, position[i]) : steady_gain);
        }
    });
}

}  // namespace

NodeType pan_node() {
    return {
        .name = "pan",
        .family = Family::operation,
        .summary = "Place mono sound between left and right, at equal power",
        .params = {param::in({Kind::pcm}, "the sound"),
                   param::real("position", 0, {-1, 1}, "", "-1 is left, 0 the centre, and 1 right").moving()},
        .plan = plan,
        .follows_rate = true};
}

}  // namespace bitrender
