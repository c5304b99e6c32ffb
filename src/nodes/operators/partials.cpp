#include <bitrender/frames.hpp>
#include "dsp/automata/peaks.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

enum class Part { sines, noise, transients };

Plan plan(const Setup& setup) {
    const FrameLayout input = setup.signal().frames;
    if (input.content == FrameLayout::Content::partials)
        setup.refuse("in", "these are partials already; give it a histogram");
    const auto part = setup.choice<Part>("part");
    const size_t listed = setup.data("frequencies").list().size();
    const size_t slots = whole_or(setup, "count", listed == 0 ? 32 : listed);
    const std::vector<double> assigned = frequencies_for(setup, slots, "partial");

    SignalFormat output = setup.signal();
    output.frames.states = 0;
    if (part == Part::sines) {
        output.frames = {.content = FrameLayout::Content::partials,
                         .cells = slots,
                         .full_scale = input.full_scale,
                         .highest_rate = input.highest_rate,
                         .is_in_hertz = !assigned.empty()};
    }
    PartialTracker tracker{input.cells,
                           {.slots = slots,
                            .prominence = setup.real("prominence"),
                            .quietest = setup.real("threshold") * input.full_scale,
                            .lasting = setup.whole("lasting"),
                            .reach = setup.whole("reach")}};
    return per_frame(output, [=](const Block&, const Frame& frame, std::span<double> row) mutable {
        tracker.step(frame.values);
        if (part != Part::sines) {
            std::ranges::copy(part == Part::noise ? tracker.noise() : tracker.transients(), row.begin());
            return;
        }
        for (size_t slot = 0; slot < slots; ++slot) {
            const PartialTracker::Partial& partial = tracker.partials()[slot];
            const auto state = [&](size_t bin) { return static_cast<double>(input.first_bin + bin + 1); };
            row[slot] = partial.amplitude;
            row[slots + slot] = assigned.empty()
                                    ? static_cast<double>(partial.bin)
                                    : assigned[slot] * state(partial.bin) / state(partial.first_bin);
        }
    });
}

}  // namespace

NodeType partials_node() {
    return {"partials",
            Family::operation,
            "Track a histogram's narrow peaks as partials, or output the rest as noise or as transients",
            {param::in({Kind::frames}, "a histogram"),
             param::choice(
                 "part", "sines noise transients",
                 "which part to output; sines go to \"additive\", and the three parts add up to the input"),
             param::whole("count", {}, {1, 4096}, "",
                          "the most partials to track, strongest first; by default 32"),
             param::real("frequencies", {}, {0, 1e9}, "Hz",
                         "a new frequency for each partial, from which it glides as its peak moves")
                 .list(),
             param::real("prominence", 3, {1, 1e6}, "",
                         "how many times as high as the bins around it a peak must be"),
             param::real("threshold", 0.0005, {0, 1}, "", "the level of the weakest peak to track"),
             param::whole("lasting", 4, {1, 100'000}, "generations",
                          "how long a peak must last to count as a partial"),
             param::whole("reach", 2, {0, 1000}, "bins", "how far a peak may move in one generation")},
            plan};
}

}  // namespace bitrender
