// Which tags stop being true when the sound is changed.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

enum class SoundChange {
    coding,  ///< any conversion at all
    level,
    rate,
    precision,  ///< fewer bits, or a lossy format
    extent,     ///< it is cut or joined
    split,      ///< an image becomes the tracks of an album, which changes the extent too
};

/// Takes out the tags that the change makes untrue, and lists them as outdated.
void drop_outdated(Tags& tags, SoundChange change);

}  // namespace bitrender
