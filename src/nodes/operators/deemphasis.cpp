#include "dsp/resample/deemphasis.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const auto kernel =
        [filter = Deemphasis{static_cast<double>(setup.signal().rate)}](const Channel& channel) mutable {
            filter.process(channel.pcm(), channel.pcm_out());
        };
    return compensate_latency(per_channel(setup.signal(), kernel), Deemphasis::latency);
}

}  // namespace

NodeType deemphasis_node() {
    return {.name = "deemphasis",
            .family = Family::operation,
            .summary = "Undo the pre-emphasis of a CD: the 50/15 microsecond curve, in level and in phase",
            .params = {param::in({Kind::pcm}, "the sound")},
            .plan = plan};
}

}  // namespace bitrender
