#pragma once

#include <span>

namespace bitrender {

/// The largest magnitude among the samples; 0 if there are none.
double peak_of(std::span<const double> samples);

/// The same, while copying the samples to `to` in the same pass.
double copy_with_peak(std::span<const double> samples, double* to);

}  // namespace bitrender
