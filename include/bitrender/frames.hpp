// For nodes that work on frames: the rows of an automaton, a histogram or a set of partials.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// Plans a node that turns each frame of its first input into one frame of `output`, at the same tick.
/// `kernel(block, frame, row)` fills `row`, which starts as zeros and has output.frames.row_size() values.
/// Each render gets its own copy of `kernel`, and of any state that it captured.
Plan per_frame(const SignalFormat& output,
               std::function<void(const Block&, const Frame&, std::span<double>)> kernel);

}  // namespace bitrender
