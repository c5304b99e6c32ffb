// The tags in the chunks of WAV, AIFF, CAF and DSDIFF files.
#pragma once

#include <span>

#include "io/tags/tags.hpp"

namespace bitrender {

struct StoredChunk {
    std::string id;  ///< four letters
    std::string body;
};
using StoredChunks = std::span<const StoredChunk>;

// A reader gets every chunk but the sound and those that describe its samples. It names what it does not
// know.
Tags parse_riff_tags(StoredChunks chunks, Rate rate);
Tags parse_aiff_tags(StoredChunks chunks, Rate rate);
Tags parse_caf_tags(StoredChunks chunks, Rate rate);
Tags parse_dsdiff_tags(StoredChunks chunks, Rate rate);

// A writer takes out of `tags` all that its format can hold, and returns whole chunks.
std::string take_riff_tags(Tags& tags, Duration length);
std::string take_aiff_tags(Tags& tags, Duration length);
std::string take_dsdiff_tags(Tags& tags, Duration length);

/// A broadcast WAV's "bext" chunk, as fields that start with BWF_. It belongs ahead of the sound.
Tags parse_broadcast_chunk(std::string_view body, Rate rate);
std::string take_broadcast_chunk(Tags& tags, Rate rate);

/// What the note calls a chunk that is not carried.
std::string name_of_chunk(std::string_view id);

// A chunk with its head and its pad byte.
std::string riff_chunk(std::string_view id, std::string_view body);
std::string aiff_chunk(std::string_view id, std::string_view body);
std::string dsdiff_chunk(std::string_view id, std::string_view body);

}  // namespace bitrender
