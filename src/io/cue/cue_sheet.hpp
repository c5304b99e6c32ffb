// Cue sheets.
#pragma once

#include <bitrender/error.hpp>
#include <cstdint>

#include "io/tags/tags.hpp"

namespace bitrender {

struct CueSheet {
    static constexpr uint64_t frames_per_second = 75;

    struct Track {
        unsigned number;
        size_t file;     ///< in which it starts
        uint64_t frame;  ///< of its INDEX 01, from the start of that file's sound
        Tags tags;       ///< with those of the album
    };

    /// A data track that the sheet puts after the sound of a file. Most images end before it.
    struct TrailingData {
        size_t file;
        uint64_t frame;  ///< from the start of that file
    };

    std::vector<std::string> files;    ///< but for those that hold only data
    std::vector<Track> tracks;         ///< of audio
    uint64_t leading_data_frames = 0;  ///< before the sound, in a sheet of one file
    std::vector<TrailingData> trailing_data;
    bool restarts_numbers = false;   ///< at a further disc; then each track has a DISCNUMBER
    std::string encoding;            ///< empty for Unicode
    Rate clock = frames_per_second;  ///< a list of tracks inside a sound file counts its "frames" in samples

    /// With no `encoding` it is told from the bytes; a guess is noted. So is all that the tracks will not
    /// carry. `name` is for messages.
    static CueSheet parse(std::string_view bytes, const std::string& encoding, const std::string& name,
                          Notices& notices);
};

}  // namespace bitrender
