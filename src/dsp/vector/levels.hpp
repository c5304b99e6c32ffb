// What happens to nearly every sample on its way: a gain, a check, and rounding.
#pragma once

#include <cstdint>
#include <span>

#include "signal/random.hpp"

namespace bitrender {

/// Each sample times `factor`, plus `offset`. The output may be the input.
void scale_and_offset(std::span<const double> input, double factor, double offset, double* output);

/// Whether any magnitude is over `limit`, or any sample is NaN.
bool any_beyond(std::span<const double> samples, double limit);

/// Clips and rounds to the steps of an integer format, in which `full_scale` stands for 1.0.
void round_to_steps(std::span<const double> input, double full_scale, double* output);

/// The same with TPDF dither, which a sample that lies on a step is spared. `position` is that of the first
/// sample in `random`.
void dither_to_steps(std::span<const double> input, double full_scale, Random random, uint64_t position,
                     double* output);

}  // namespace bitrender
