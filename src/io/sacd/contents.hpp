// The tables of contents of an SACD: one for the disc, and one for each area.
#pragma once

#include "io/sacd/sectors.hpp"
#include "io/tags/tags.hpp"

namespace bitrender::sacd {

constexpr Rate frames_per_second = 75;
constexpr uint64_t most_frames_per_sector = 7;
/// Of one channel of a frame.
constexpr size_t frame_bytes = dsd64_rate / 8 / frames_per_second;

/// Times are in frames from the start of the area.
struct Track {
    unsigned number;
    uint64_t start, length;  ///< without the pause that may follow
    uint64_t first_sector;
    Tags tags;  ///< with those of the disc
};

/// One unbroken run of frames.
struct Area {
    std::string name;  ///< "stereo" or "multichannel"
    size_t channels;
    bool is_dst;
    uint64_t frames;
    uint64_t first_sector, last_sector;
    std::vector<Track> tracks;  ///< at least one
    Tags tags;                  ///< of the area as a whole
    std::vector<std::string> faults;
};

struct Disc {
    std::vector<Area> areas;          ///< at least one; stereo first
    std::vector<std::string> faults;  ///< as sentences for a warning
    std::vector<std::string> lost_areas;

    /// An empty name gives the first. Null if there is no such area.
    const Area* find(std::string_view name) const;
};

/// What the note calls the tags that one file of a whole area has no place for.
constexpr const char* tags_of_single_tracks = "the tags of single tracks, but for their titles";

/// Takes the first sound copy of each table. Refuses `file` if no area is left.
Disc read_disc(const Sectors& sectors, const InputFile& file);

/// Minutes, seconds and frames, as frames.
uint64_t time_at(std::string_view bytes, size_t at);

}  // namespace bitrender::sacd
