// Ready-made plans, beside the public per_channel() and per_block().
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// A node that passes its input through.
Plan pass_through(const SignalFormat& signal);

/// Wraps a node whose output is `samples` late, and drops that many from its start to line it up.
Plan compensate_latency(Plan lockstep, size_t samples);

/// Like per_channel(), for a node whose output differs in length from its input. Each call appends to a mono
/// buffer, and all channels must append the same number of samples.
Plan per_channel_at_own_pace(const SignalFormat& output, double latency,
                             const std::function<void(const Channel&, Buffer&)>& kernel);

}  // namespace bitrender
