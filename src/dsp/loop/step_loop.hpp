#pragma once

#include <span>

#include "dsp/loop/step_tables.hpp"

namespace bitrender {

/// One block of one channel.
struct LoopJob {
    const double* input;
    const LoopState* start;
    LoopOutcome* outcome;  ///< left as it was if the loop became unstable
    bool is_stable = false;
};

/// Runs the plain delta-sigma loop, eight samples per step. Two jobs are interleaved, so that one computes
/// while the other waits for its quantiser decisions; their bits are the same as they would be alone.
void run_step_loop(const StepTables& tables, std::span<LoopJob> jobs);

}  // namespace bitrender
