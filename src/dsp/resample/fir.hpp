// The vector loops behind the resampler.
#pragma once

#include <cstdint>
#include <span>

namespace bitrender {

/// A walk through the phases of a polyphase filter.
struct PhaseWalk {
    uint64_t up;     ///< phases per input sample
    uint64_t down;   ///< phases per output sample
    uint64_t phase;  ///< the first output's phase; less than `up`
};

/// Each output is one row of `taps` coefficients, a multiple of 8, times a window of the input.
void fir_polyphase(const double* input, const double* rows, size_t taps, PhaseWalk walk,
                   std::span<double> output);

/// fir_add() works on whole multiples of this many outputs, and its arrays must have room for them.
constexpr size_t fir_stride = 96;

/// Adds to each sum its window of the input, one sample on from the last, times `taps` coefficients.
/// With outputs in the vector lanes, this is several times as fast as fir_polyphase().
void fir_add(const double* input, const double* coefficients, size_t taps, std::span<double> sums);

/// Makes `factor` outputs, a multiple of 8, from each window. `columns` has `factor` coefficients per tap.
void fir_spread(const double* input, const double* columns, size_t taps, size_t factor,
                std::span<double> output);

}  // namespace bitrender
