// The tags that an output gets from its sources, when they are cut, joined or split.
#pragma once

#include "io/cue/cue_sheet.hpp"
#include "jobs/convert/joined_reader.hpp"

namespace bitrender {

constexpr const char* pre_emphasis_tag = "PRE_EMPHASIS";
bool has_pre_emphasis(const Tags& tags);

/// For an output that is one whole file of the stream.
Tags tags_of_file(const JoinedReader& reader, size_t file);
/// For one output of the whole stream: what all its files agree on, and the places that lie in its stretch.
Tags tags_of_stream(const JoinedReader& reader);
/// For a track of a cue sheet, which lies from `start` up to `end` in the reader's stretch. `clock` is the
/// sheet's.
Tags tags_of_cue_track(const JoinedReader& reader, const CueSheet::Track& track, Rate clock, Position start,
                       Position end);

}  // namespace bitrender
