#pragma once

#include <cstdlib>

#include "dsp/automata/life_rule.hpp"
#include "dsp/automata/run_length.hpp"

namespace bitrender {

/// The runs are written into a grid unchecked, so they must lie within the pattern's size.
inline void fuzz_run_length(std::string_view bytes) {
    const RunLengthPattern pattern = RunLengthPattern::parse(bytes);
    for (const RunLengthPattern::Run& run : pattern.runs) {
        if (run.length == 0 || run.x + run.length > pattern.width || run.y >= pattern.height) std::abort();
    }
    if (!LifeRule::parse(pattern.rule)) LifeRule::parse_unlettered(pattern.rule);
}

}  // namespace bitrender
