#pragma once

#include <bitrender/signal.hpp>

#include "dsp/bits/gate.hpp"
#include "dsp/filter/history.hpp"

namespace bitrender {

/// A recursive Boolean network. Gates read the nodes' values from the previous sample; each node is its gate,
/// delayed.
class BooleanNetwork {
public:
    /// Input k of each gate is node k. No delay may exceed `longest_delays`.
    BooleanNetwork(std::vector<Gate> gates, std::span<const uint64_t> longest_delays);

    /// Fills the spans of `outputs` that are not empty, one per node.
    void process(std::span<const Control<uint64_t>> delays, size_t count, std::span<const BitSpan> outputs);

private:
    static constexpr size_t longest_run = 1 << 13;

    void run_steady(std::span<const Control<uint64_t>> delays, size_t count);
    void step(std::span<const Control<uint64_t>> delays, size_t sample);

    std::vector<Gate> gates_;
    std::vector<BitHistory> gate_values_;
    std::vector<std::vector<uint64_t>> nodes_;  // as the gates see them, for one run
    std::vector<const uint64_t*> views_;
    std::vector<uint64_t> result_;
};

}  // namespace bitrender
