// Reference implementations of the kernels that round, resample by rows and make sines.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/math.hpp"
#include "dsp/resample/fir.hpp"
#include "dsp/synth/sine.hpp"

namespace bitrender::reference {

/// `noise` is in steps.
inline double round_to_step(double sample, double full_scale, double noise) {
    const double steps = std::clamp(sample * full_scale, -full_scale, full_scale - 1);
    const double rounded = std::nearbyint(steps) == steps ? steps : std::nearbyint(steps + noise);
    return std::clamp(rounded, -full_scale, full_scale - 1) / full_scale;
}

/// Output `n` of fir_polyphase(), with its sums in the order that every target must keep.
inline double polyphase(const double* input, const double* rows, size_t taps, PhaseWalk walk, size_t n) {
    const uint64_t place = walk.phase + n * walk.down;
    double sum[8]{};
    for (size_t tap = 0; tap < taps; ++tap)
        sum[tap % 8] += input[place / walk.up + tap] * rows[place % walk.up * taps + tap];
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

inline double sine(Phase phase) {
    const double centred = 0.5 - static_cast<double>(phase >> 12) * 0x1p-52;
    const double x = std::min(std::abs(centred), 0.5 - std::abs(centred));
    double sum = 0;
    for (const double coefficient : math::sine_series.coefficient) sum = sum * (x * x) + coefficient;
    return std::copysign(std::min(sum * x, 1.0), centred);
}

}  // namespace bitrender::reference
