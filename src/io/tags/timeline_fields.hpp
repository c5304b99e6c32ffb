// A timeline as text fields, for the formats that have no other place for it.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

/// Turns CHAPTER001 and its kin, LOOPSTART with LOOPLENGTH, and BWF_TIME_REFERENCE into the timeline, so that
/// they follow a cut or a new rate. `rate` is that of the sound that they came with.
void fields_to_timeline(Tags& tags, Rate rate);

/// Turns one forward loop, the time of day and a cue block into fields, for a sound of this rate.
void timeline_to_fields(Tags& tags, Rate rate);
/// Turns markers into CHAPTER001, CHAPTER001NAME and so on.
void markers_to_chapters(Tags& tags);

/// The text of a cue sheet for a single image.
std::string cue_sheet_of(const CueBlock& block);

}  // namespace bitrender
