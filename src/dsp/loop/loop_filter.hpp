#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace bitrender {

constexpr size_t highest_order = 12;
/// The integrators of a loop filter, padded with zeros to whole vectors.
using LoopState = std::array<double, 16>;

/// The modulator works in blocks of this many samples, counted from the start of the stream.
constexpr size_t loop_block = 256;

/// One block of output, and the state that it leaves behind.
struct LoopOutcome {
    std::array<uint64_t, loop_block / 64> bits{};
    LoopState state{};
};

/// The filter of a delta-sigma loop whose output is y = x + NTF e.
///
/// The noise transfer function has its zeros spread over the band at the Gauss-Legendre nodes, and the
/// poles of a Butterworth high-pass. It runs as a chain of integrators driven by x - y, in which local
/// feedback makes each pair a resonator. Unlike a direct form, that stays exact at any oversampling ratio.
struct LoopFilter {
    /// `band` is in cycles per sample, and shrinks if the poles leave it no room. `gain` is that of the NTF
    /// at half the rate: more gives less noise and less headroom.
    static LoopFilter design(size_t order, double band, double gain);

    /// The drive is the quantiser's input: the bit is high if this is not negative.
    double drive(const LoopState& state, double x) const;
    /// Advances by one sample, given x - y.
    void advance(LoopState& state, double difference) const;

    size_t order = 0;
    LoopState weights{};
    LoopState resonance{};  ///< feedback into integrator i from i + 1; zero except for the first of a pair
};

template <size_t Samples>
struct LoopResponse {
    std::array<double, Samples> drives;
    LoopState state;  ///< at the end
};

/// Runs the filter on input `x`, with the levels `y` fed back whatever the drives are. The tables of the fast
/// loops are made of these.
template <size_t Samples>
LoopResponse<Samples> respond(const LoopFilter& filter, const LoopState& start,
                              const std::array<double, Samples>& x, const std::array<double, Samples>& y) {
    LoopResponse<Samples> response{.state = start};
    for (size_t i = 0; i < Samples; ++i) {
        response.drives[i] = filter.drive(response.state, x[i]);
        filter.advance(response.state, x[i] - y[i]);
    }
    return response;
}

}  // namespace bitrender
