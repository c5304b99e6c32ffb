// The boxes that an MP4 file is made of, and the tags in its "ilst" box.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

struct Mp4Box {
    std::string_view type, body;
};

/// Those that follow one another in `bytes`, as far as they are whole.
std::vector<Mp4Box> mp4_boxes(std::string_view bytes);
/// The body of the first box at a path such as "mdia/mdhd"; empty if there is none.
std::string_view mp4_box_at(std::string_view bytes, std::string_view path);

/// `list` is the body of an "ilst" box, and `keys` that of the "keys" box beside it, if there is one.
Tags parse_mp4_items(std::string_view list, std::string_view keys = {});

}  // namespace bitrender
