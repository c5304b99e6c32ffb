#pragma once

#include "dsp/loop/spline_tables.hpp"

namespace bitrender {

/// Runs the plain delta-sigma loop over one block of a spline, 16 samples per step. Returns false, and leaves
/// the outcome as it was, if the loop became unstable.
bool run_spline_loop(const SplineTables& tables, const double* knots, const LoopState& start,
                     LoopOutcome& outcome);

}  // namespace bitrender
