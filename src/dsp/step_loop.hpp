#pragma once

#include "dsp/step_tables.hpp"

namespace bitrender {

/// Runs the plain delta-sigma loop over one block, eight samples to a step.
/// Returns false if the loop ran away; the outcome is then of no use.
bool run_step_loop(const StepTables& tables, const double* input, const LoopState& start,
                   LoopOutcome& outcome);

/// Copies one block and returns its largest magnitude.
double copy_block_with_peak(const double* from, double* to);

}  // namespace bitrender
