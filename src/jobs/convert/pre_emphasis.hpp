// The flags that mark a CD's pre-emphasis: in a tag, a cue sheet, or FLAC's cue block.
#pragma once

#include "jobs/convert/convert.hpp"
#include "jobs/convert/joined_reader.hpp"
#include "jobs/output/track_writer.hpp"

namespace bitrender {

/// Whether the stream is to be de-emphasised. Throws if the flags decide, and only a part of it has one.
bool needs_deemphasis(std::optional<DeemphasisMode> mode, const Conversion& conversion,
                      const JoinedReader& reader);
/// For files that are joined into one, and keep their pre-emphasis.
void warn_of_mixed_pre_emphasis(const Conversion& conversion, const JoinedReader& reader, Notices& notices);

/// Takes every such flag out of the tags that the tracks will get.
void clear_pre_emphasis(std::vector<Track>& tracks);

}  // namespace bitrender
