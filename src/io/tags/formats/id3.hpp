// ID3 tags, as DSF, DSDIFF, WAV, AIFF and MP3 files hold them.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

constexpr size_t id3v2_header_bytes = 10, id3v1_bytes = 128;

/// The size that an ID3v2 header declares, with the header and any footer; 0 if this is no such header.
uint64_t id3v2_size(std::string_view header);
/// Reads an ID3v2 tag as far as it is whole.
Tags parse_id3v2(std::string_view bytes);
/// Takes out of `tags` all that ID3v2 can hold, and returns the tag; empty if there is nothing to store.
/// It is of version 2.3, which players know best, unless that would lose something.
std::string take_id3v2(Tags& tags, Duration length);

/// Nothing if these 128 bytes are no such tag.
std::optional<Tags> parse_id3v1(std::string_view bytes);

}  // namespace bitrender
