// Reads and writes tags through TagLib, whose types stay behind this header.
#pragma once

#include <bitrender/error.hpp>

#include "io/input_file.hpp"
#include "io/output_file.hpp"
#include "io/tags.hpp"

namespace bitrender {

/// Reads the ID3v2 tag at the file's position, as far as it is whole, and warns of any damage.
Tags read_id3(InputFile& file, uint64_t most_bytes, Notices& notices);
/// The size that an ID3v2 header declares, itself included; 0 if this is none.
uint64_t id3_size(std::string_view header);
/// Version 2.3, which players know best, unless that would lose something. Empty for no tags.
std::string render_id3(const Tags& tags);

/// The tags of an AIFF, WAV, Ogg, MP3 or WavPack file.
Tags read_native_tags(const InputFile& file, Notices& notices);
/// Adds tags to a finished file of those types, or a FLAC file. Returns the names of what it cannot hold.
std::vector<std::string> write_native_tags(OutputFile& file, const Tags& tags);

}  // namespace bitrender
