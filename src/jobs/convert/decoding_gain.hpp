// The gain with which DSD is decoded to PCM when --gain is not given.
#pragma once

#include "io/sound/pcm_bytes.hpp"

namespace bitrender {

/// PCM to DSD halves the level, so DSD to PCM doubles it, unless that would clip.
constexpr double usual_decoding_gain = 2;

/// The usual gain, or a lower one if that would make `peak` clip at this depth.
double gain_for_peak(double peak, Depth depth);
/// The note that tells the user why the gain is below the usual one.
std::string explain_lowered_gain(double gain);

}  // namespace bitrender
