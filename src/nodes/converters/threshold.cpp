#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    return per_channel(setup.signal(Kind::bits), [id = setup.control("level")](const Channel& channel) {
        const Control<double> level = channel.real(id);
        const std::span<const double> samples = channel.pcm();
        generate_bits(channel.words_out(), channel.count, [&](size_t i) { return samples[i] > level[i]; });
    });
}

}  // namespace

NodeType threshold_node() {
    return {
        "threshold",
        Family::converter,
        "A comparator: output a high bit for each sample above a level",
        {param::in({Kind::pcm}, "the sound"),
         param::real("level", 0, param::any_real, "", "the threshold; a sample equal to it gives a low bit")
             .moving()},
        plan};
}

}  // namespace bitrender
