#pragma once

#include <cstdint>
#include <span>

namespace bitrender {

/// A whole cycle is 2^64, so a phase wraps exactly and never drifts.
using Phase = uint64_t;

constexpr Phase quarter_cycle = Phase{1} << 62;

Phase to_phase(double cycles);
inline double to_cycles(Phase phase) {
    return static_cast<double>(static_cast<int64_t>(phase >> 11)) * 0x1p-53;
}

void sines_of(std::span<const Phase> phases, double* output);
/// The sines of a phase that advances by `step` at each sample.
void sines_from(Phase first, Phase step, std::span<double> output);

}  // namespace bitrender
