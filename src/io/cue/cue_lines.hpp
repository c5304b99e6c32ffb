// A cue sheet as it is written, before anything is concluded from it.
#pragma once

#include <optional>
#include <set>

#include "io/cue/cue_sheet.hpp"

namespace bitrender {

struct CueLines {
    struct Place {
        size_t file = 0;
        uint64_t frame = 0;
    };

    /// What a command or a REM says, by the name that it has as a track's tag.
    struct Field {
        std::string name, value;
    };

    struct Track {
        unsigned number = 0;
        bool is_audio = true;
        std::optional<Place> first_index;
        std::optional<Place> start;  ///< INDEX 01; a data track may lack it
        std::vector<Field> fields;
    };

    struct Disc {
        std::vector<Field> fields;
        std::vector<Track> tracks;
    };

    std::vector<std::string> files;
    std::vector<Disc> discs{1};
    std::set<std::string> unused;  ///< the commands and remarks that a track has no place for

    /// `text` is UTF-8. Throws an Error that names the line.
    static CueLines read(std::string_view text);
};

}  // namespace bitrender
