// --fade: the sound rises from silence and falls back to it, along half a cosine.
#pragma once

#include <bitrender/render.hpp>

#include "graph/plan/circuit.hpp"

namespace bitrender {

/// Adds a unit that fades this unit's PCM, and returns its index. Throws if the fades do not fit the sound,
/// or if there is a fade-out and the sound's end is not known.
size_t add_fade(Circuit& circuit, size_t unit, Fade fade);

/// Throws if the sound turned out to have a length for which its fades are wrong.
void check_faded_length(Fade fade, Duration length, std::optional<Position> expected_samples);

}  // namespace bitrender
