// The metadata that points at places in the sound. Places are exact times, so they hold at any rate.
#pragma once

#include <vector>

#include "signal/rate.hpp"

namespace bitrender {

struct Marker {
    /// All but the first are those of a DSDIFF edit master.
    enum class Role { plain, track_start, track_stop, programme_start, index };

    Duration start;
    std::optional<Duration> end;  ///< of a region
    std::string name;
    Role role = Role::plain;
    bool is_chapter =
        false;  ///< an ID3 chapter states an end even if it just runs on to the end of the sound

    /// Whether it makes sense in a format that knows no roles.
    bool is_place_to_go() const { return role != Role::track_stop && role != Role::programme_start; }
};

/// A sampler's loop.
struct SampleLoop {
    enum class Direction { forward, alternating, backward };

    Duration start, end;  ///< the end is the first sample after it
    Direction direction = Direction::forward;
    unsigned repeats = 0;  ///< 0 for no end
};

/// FLAC's CUESHEET block: the table of contents of a disc.
struct CueBlock {
    struct Index {
        unsigned number;
        Duration start;
    };
    struct Track {
        unsigned number;
        std::string isrc;
        bool is_audio = true, has_pre_emphasis = false;
        std::vector<Index> indices;
    };

    std::string catalogue_number;
    bool is_cd = false;
    Duration lead_in, lead_out;
    std::vector<Track> tracks;
};

struct Timeline {
    std::vector<Marker> markers;
    std::vector<SampleLoop> loops;
    std::optional<double> root_key;  ///< the MIDI key that plays a sample at its own pitch
    std::optional<CueBlock> cue_block;
    std::optional<Duration> time_of_day;  ///< of the first sample, as a broadcast WAV states it

    /// Keeps what lies from `start` up to `end`, and counts from there. Returns the names of the rest.
    std::vector<std::string> cut(Position start, Position end, Rate rate);
    /// Adds the markers and loops of a sound that begins at `start`.
    void append(const Timeline& later, Position start, Rate rate);
    /// Adds a second timeline of the same sound. Returns the names of what clashes with ours.
    std::vector<std::string> merge(Timeline weaker);
    /// For a message.
    std::vector<std::string> names() const;
};

}  // namespace bitrender
