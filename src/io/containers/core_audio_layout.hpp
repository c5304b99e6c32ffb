#pragma once

#include <string_view>

#include "io/sound/speakers.hpp"

namespace bitrender {

/// The speakers that the channel chunk of an AIFF or CAF file names. Nothing if we do not know its layout.
/// libsndfile knows few layouts, and none that comes before the chunk with the number of channels.
std::optional<SpeakerOrder> parse_core_audio_layout(std::string_view chunk, size_t channels);

}  // namespace bitrender
