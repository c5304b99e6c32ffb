#pragma once

#include <vector>

#include "dsp/encode/beam_search_word.hpp"

namespace bitrender {

/// The look-ahead modulator: a beam search for the bits with the least squared error.
class BeamSearch {
public:
    explicit BeamSearch(const LoopFilter& filter) : filter_{filter} {}

    void restart(const LoopState& state, size_t candidates);

    /// Runs one block. `latest` receives the best bits so far for it. `before` holds those of the previous
    /// block, which this call may revise one last time. Returns false, and changes neither, if every
    /// candidate became unstable.
    bool run_block(const double* input, LoopOutcome& before, LoopOutcome& latest);

private:
    LoopFilter filter_;
    Candidates candidates_;
    std::vector<LoopOutcome> ancestors_;  // each slot at the end of the last block; empty after a restart
};

}  // namespace bitrender
