// The gain with which DSD is decoded to PCM when --gain is not given.
#pragma once

#include <string>

namespace bitrender {

/// PCM to DSD halves the level, so DSD to PCM doubles it, unless that would clip.
constexpr double usual_decoding_gain = 2;

/// The note that tells the user why the gain is below the usual one.
std::string explain_lowered_gain(double gain);

}  // namespace bitrender
