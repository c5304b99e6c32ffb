// The titles, names and codes of an SACD, as tags.
#pragma once

#include "io/sacd/contents.hpp"

namespace bitrender::sacd {

/// Each from its start. A part that the disc lacks is empty.
struct Tables {
    std::string_view master, area;
    std::string_view codes;  ///< the tracks' ISRCs and genres
    std::string_view texts;  ///< the tracks' titles and names
};

/// Fills in the tags of the area and of its tracks, in the disc's first language.
void add_tags(Area& area, const Tables& tables);

}  // namespace bitrender::sacd
