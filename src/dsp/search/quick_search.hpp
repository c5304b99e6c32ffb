// The look-ahead modulator for 16 candidates, which fit in registers.
#pragma once

#include "dsp/search/beam_search_word.hpp"
#include "dsp/search/leg_tables.hpp"

namespace bitrender {

enum class BitRule {
    none,
    sacd,  ///< no candidate ever takes a bit that would give 28 bits fewer than 4 ones or more than 24
};

/// Does what search_word() does, several times as fast, but gives other bits.
///
/// The search itself knows drives and costs only to a 256th. That rounding cannot add noise in the audio
/// band: after each leg, every candidate's state is worked out in double precision, from the bits that it
/// chose.
void quick_search_word(const LegTables& tables, BitRule rule, const double* input, Candidates& candidates);

}  // namespace bitrender
