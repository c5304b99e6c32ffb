// The parameters that choose a wave, which "osc" and "additive" share.
#pragma once

#include "dsp/synth/oscillator.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {

Param harmonics_param();
Param table_param();
/// From "shape", "harmonics" and "table". It is band-limited.
Wave chosen_wave(const Setup& setup);

}  // namespace bitrender
