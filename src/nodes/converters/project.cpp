#include <bitrender/frames.hpp>
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

enum class Axis { columns, rows };

Plan plan(const Setup& setup) {
    const FrameLayout grid = setup.signal().frames;
    if (grid.columns == 0)
        setup.refuse(
            "in",
            R"(these frames are a single row; a grid comes from "hodgepodge", or an "automaton" with a "height" above 1)");
    const size_t width = grid.columns;
    const size_t height = grid.cells / width;
    const bool keeps_columns = setup.choice<Axis>("axis") == Axis::columns;
    SignalFormat output = setup.signal();
    output.frames = {.cells = keeps_columns ? width : height,
                     .full_scale = grid.full_scale,
                     .highest_rate = grid.highest_rate};
    return per_frame(output, [=](const Block&, const Frame& frame, std::span<double> means) {
        for (size_t y = 0; y < height; ++y) {
            for (size_t x = 0; x < width; ++x) means[keeps_columns ? x : y] += frame.values[y * width + x];
        }
        for (double& mean : means) mean /= static_cast<double>(keeps_columns ? height : width);
    });
}

}  // namespace

NodeType project_node() {
    return {"project",
            Family::converter,
            "Turn a grid into a row: the mean state of each column, or of each row",
            {param::in({Kind::frames}, "the frames of a grid"),
             param::choice("axis", "columns rows",
                           "columns gives one value for each column, and rows one for each row")},
            plan};
}

}  // namespace bitrender
