#include <bitrender/frames.hpp>
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const FrameLayout input = setup.signal().frames;
    const size_t bins = whole_or(setup, "bins", input.states > 0 ? input.states : 64);
    SignalFormat output = setup.signal();
    output.frames = {
        .content = FrameLayout::Content::bins, .cells = bins, .highest_rate = input.highest_rate};
    if (bins == input.states) output.frames.zones = input.zones;
    const double span = input.states > 0 ? static_cast<double>(input.states) : input.full_scale;
    return per_frame(output, [cells = input.cells, scale = static_cast<double>(bins) / span,
                              counts = std::vector<uint32_t>(bins)](const Block&, const Frame& frame,
                                                                    std::span<double> shares) mutable {
        const auto last = static_cast<double>(counts.size() - 1);
        std::ranges::fill(counts, 0);
        for (const double state : frame.values.first(cells))
            ++counts[static_cast<int>(std::clamp(state * scale, 0.0, last))];
        std::ranges::transform(counts, shares.begin(),
                               [&](double count) { return count / static_cast<double>(cells); });
    });
}

}  // namespace

NodeType histogram_node() {
    return {"histogram",
            Family::converter,
            "Count the fraction of cells in each state, for use as a spectrum",
            {param::in({Kind::frames}, "any frames"),
             param::whole("bins", {}, {1, limits::cells}, "",
                          "the number of bins; by default one per state, or 64 for continuous values")},
            plan};
}

}  // namespace bitrender
