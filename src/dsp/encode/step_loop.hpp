#pragma once

#include <span>

#include "dsp/encode/step_tables.hpp"

namespace bitrender {

/// One block of one channel.
struct LoopJob {
    const double* input;
    const LoopState* start;
    LoopOutcome* outcome;  ///< left as it was if the loop ran away
    bool is_stable = false;
};

/// Runs the plain delta-sigma loop, eight samples to a step. Two jobs take turns, each working while the
/// other waits for its decisions; their bits are the same as they would be alone.
void run_step_loop(const StepTables& tables, std::span<LoopJob> jobs);

}  // namespace bitrender
