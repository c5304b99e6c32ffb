#include <bitrender/frames.hpp>
#include <cmath>

#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

enum class Mode { peak, mean };

Plan plan(const Setup& setup) {
    SignalFormat output = setup.signal();
    const size_t cells = output.frames.cells;
    const size_t window = setup.whole("window");
    output.frames.states = 0;
    require_memory(setup, "window", 8.0 * static_cast<double>(cells * window));
    return per_frame(output, [cells, window, takes_peak = setup.choice<Mode>("mode") == Mode::peak,
                              id = setup.control("smooth"), recent = std::vector<double>{},
                              smoothed = std::vector<double>(cells), seen = size_t{0}](
                                 const Block& block, const Frame& frame, std::span<double> row) mutable {
        const size_t rows = std::min(seen + 1, window);
        recent.resize(rows * cells);
        std::ranges::copy(frame.values.first(cells), &recent[seen++ % window * cells]);
        for (size_t past = 0; past < rows; ++past) {
            const double* values = &recent[past * cells];
            for (size_t i = 0; i < cells; ++i)
                row[i] =
                    takes_peak ? std::max(row[i], values[i]) : row[i] + values[i] / static_cast<double>(rows);
        }
        const double keep = seen == 1 ? 0 : 1 - 1 / (1 + block.real(id)[frame.tick]);
        for (size_t i = 0; i < cells; ++i) {
            const double distance = smoothed[i] - row[i];
            row[i] = smoothed[i] = row[i] + (std::abs(distance) < 1e-30 ? 0 : keep * distance);
        }
        std::ranges::copy(frame.values.subspan(cells), row.subspan(cells).begin());  // the places of partials
    });
}

}  // namespace

NodeType envelope_node() {
    return {"envelope",
            Family::operation,
            "Follow the envelope of each bin, smoothing out the pulsing of the automaton's cycle",
            {param::in({Kind::frames}, "the frames"),
             param::choice("mode", "peak mean", "whether to take the peak or the mean over the window"),
             param::whole("window", 8, {1, 1024}, "generations",
                          "the length of the window; use about one cycle of the automaton or more"),
             param::real("smooth", 2, {0, 1e6}, "generations",
                         "the time constant of a low-pass applied after the window")
                 .moving()},
            plan};
}

}  // namespace bitrender
