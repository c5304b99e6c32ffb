// The tracks that a sound file lists inside itself, in the form of a cue sheet.
#pragma once

#include "io/cue/cue_sheet.hpp"
#include "io/sacd/contents.hpp"
#include "io/sound/sound.hpp"

namespace bitrender {

/// Times count from the first track, where the reader of the area starts.
CueSheet tracks_of_area(const sacd::Area& area);

/// From a CUESHEET tag, or else FLAC's cue block, or else the markers of a DSDIFF edit master. Nothing if the
/// file has none of these. `name` is for messages.
std::optional<CueSheet> tracks_inside(const SoundInfo& info, const std::string& name, Notices& notices);

/// Whether some file holds more than one of the sheet's tracks.
bool splits_anything(const CueSheet& sheet);

/// The numbers that --tracks lists, such as 1,3..5. Throws if it is no such list.
std::vector<unsigned> parse_track_numbers(const std::string& list);

}  // namespace bitrender
