// Cue sheets.
#pragma once

#include <bitrender/error.hpp>
#include <cstdint>

#include "io/tags.hpp"

namespace bitrender {

struct CueSheet {
    static constexpr uint64_t frames_a_second = 75;

    struct Track {
        unsigned number;
        size_t file;     ///< in which it starts
        uint64_t frame;  ///< of its INDEX 01, from the start of that file
        Tags tags;       ///< with those of the album
    };

    std::vector<std::string> files;
    std::vector<Track> tracks;

    /// With no `encoding` it is told from the bytes; a guess is noted. `name` is for messages.
    static CueSheet parse(std::string_view bytes, const std::string& encoding, const std::string& name,
                          Notices& notices);
};

}  // namespace bitrender
