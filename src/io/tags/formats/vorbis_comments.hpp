// Vorbis comments and picture blocks, as FLAC and Ogg files hold them.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

/// `bytes` starts with the size of the vendor's name. Pictures inside the comments become pictures.
Tags parse_vorbis_comments(std::string_view bytes);
/// Takes out of `tags` the fields and the places that comments can hold within `most_bytes`.
std::string take_vorbis_comments(Tags& tags, std::string_view vendor, Rate rate, size_t most_bytes);
/// For Ogg files, which have no blocks for them.
void pictures_to_comments(Tags& tags);

/// Adds the picture, or else its name as unread.
void read_picture_block(std::string_view bytes, Tags& tags);
std::string picture_block(const Artwork& artwork);

}  // namespace bitrender
