// Tags that stand around a file's own structure. Taggers made for MP3 put them on files of any format.
#pragma once

#include "io/file/input_file.hpp"
#include "io/tags/tags.hpp"

namespace bitrender {

/// Reads any ID3v2 tags at the file's position.
Tags read_leading_tags(InputFile& file);
/// Reads any APE, Lyrics3 and ID3 tags at the end that lie past the file's position, and hides them from the
/// file. In a pipe they are found only if its end is within `look_ahead` bytes.
Tags take_trailing_tags(InputFile& file, uint64_t look_ahead = 0);
/// Whether these bytes are the start of such a tag.
bool starts_outer_tag(std::string_view bytes);

}  // namespace bitrender
