#pragma once

#include <span>
#include <vector>

namespace bitrender {

/// Continues a signal by linear prediction, fitted to all of `known` with Burg's method. The continuation
/// has the spectrum of what came before, so a filter that runs across the joint does not ring.
std::vector<double> extrapolate(std::span<const double> known, size_t count);

}  // namespace bitrender
