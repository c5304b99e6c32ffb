#pragma once

#include <array>

#include "dsp/bits/gate.hpp"
#include "signal/bits.hpp"

namespace bitrender {

/// A quicker form of BooleanNetwork, for delays that stay as they are and gates that read few nodes.
/// Each gate becomes a small table, which is applied straight to the packed past of the others.
class SteadyNetwork {
public:
    static constexpr size_t most_inputs = 3;
    static constexpr uint64_t longest_delay = 1 << 18;

    /// Places are bits of the shared past, for the first sample of a lap.
    struct Node {
        std::array<size_t, most_inputs> reads{};
        bool has_third_input = false;
        /// The gate is an XOR of ANDs. Entry n is all ones if it has the AND of the inputs that are set in n.
        std::array<uint64_t, 1 << most_inputs> terms{};
        size_t written_at = 0;  ///< the start of a word
        size_t seen_at = 0;     ///< by the gates: one more than the delay before that
    };

    /// Gate k reads the nodes in `inputs[k]`. Gives nothing if that or a delay is past the limits above.
    static std::optional<SteadyNetwork> of(std::span<Gate> gates, std::span<const std::vector<size_t>> inputs,
                                           std::span<const uint64_t> delays);

    /// Fills the spans of `outputs` that are not empty, one per node.
    void process(size_t count, std::span<const BitSpan> outputs);

private:
    /// The past is moved back to its start after this many samples.
    static constexpr size_t lap = 1 << 15;

    std::vector<Node> nodes_;
    std::vector<uint64_t> past_;  // taken when the network starts to run
    size_t past_words_ = 0;
    size_t reach_ = lap;  // no gate's output feeds back sooner, so that many samples are computed at once
    size_t computed_ = 0, delivered_ = 0;
};

}  // namespace bitrender
