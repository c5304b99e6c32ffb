// Ready-made plans, beside the public per_channel() and per_block().
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// A node that hands on its input.
Plan pass_through(const SignalFormat& signal);

/// Takes a node whose output comes `samples` late, and lines it up.
Plan compensate_latency(Plan lockstep, size_t samples);

/// A node that keeps its own pace, with one copy of `kernel` to a channel. Each call appends to a mono
/// buffer, and all channels must append equally much.
Plan per_channel_at_own_pace(const SignalFormat& output, double latency,
                             const std::function<void(const Channel&, Buffer&)>& kernel);

}  // namespace bitrender
