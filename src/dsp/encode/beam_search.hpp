#pragma once

#include <memory>
#include <vector>

#include "dsp/encode/noise_shaping.hpp"

namespace bitrender {

/// The look-ahead modulator: a beam search for the bits with the least squared error.
class BeamSearch {
public:
    BeamSearch(const NoiseShaping& shaping, Rate rate);

    const LoopFilter& filter() const { return filters_[0]; }

    /// Starts at the end of a block.
    void restart(const LoopOutcome& start, size_t candidates);

    /// Runs one block. `latest` receives the best bits so far for it. `before` holds those of the previous
    /// block, which this call may revise one last time. Returns false, and changes neither, if every
    /// candidate became unstable. `gentleness` chooses among the filters, and may change from block to block.
    bool run_block(size_t gentleness, const double* input, LoopOutcome& before, LoopOutcome& latest);

private:
    Candidates candidates_;
    std::vector<LoopFilter> filters_;
    std::vector<std::shared_ptr<const LegTables>>
        tables_;  // one for each filter, if the search is the quick one
    BitRule rule_;
    std::vector<LoopOutcome> ancestors_;  // each slot at the end of the last block; empty after a restart
};

}  // namespace bitrender
