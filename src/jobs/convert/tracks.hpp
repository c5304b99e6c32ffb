#pragma once

#include "jobs/convert/convert.hpp"
#include "jobs/convert/joined_reader.hpp"
#include "jobs/output/recorder.hpp"

namespace bitrender {

/// Where a conversion's stream is cut, and the tags that each of its outputs gets.
std::vector<Track> tracks_of(const Conversion& conversion, const JoinedReader& reader, Notices& notices);
/// Gives its folder's picture to each track that would have no cover.
void add_folder_covers(std::vector<Track>& tracks, const Conversion& conversion, const JoinedReader& reader,
                       const TagEdits& edits, Notices& notices);

}  // namespace bitrender
