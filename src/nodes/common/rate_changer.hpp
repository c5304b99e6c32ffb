#pragma once

#include <bitrender/processor.hpp>

namespace bitrender {

/// Takes `count` samples of one channel of the block, from `first` on, which is a multiple of 64. Returns the
/// PCM that they complete, which must last until its next call.
using RateChanger =
    std::function<std::span<const double>(const Block& block, size_t channel, size_t first, size_t count)>;

/// Plans a node that makes PCM at another rate. When it starts, it calls `design` once, and gives each
/// channel a copy of the result.
///
/// With several threads, it takes a block in so many `pieces`. Then a thread that has had to read and write
/// first can still take its share of the later ones.
Plan change_rate(const SignalFormat& output, double latency, size_t pieces,
                 std::function<RateChanger()> design);

}  // namespace bitrender
