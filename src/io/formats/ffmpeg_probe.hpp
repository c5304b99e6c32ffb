// What ffprobe says of a file's first stream of sound.
#pragma once

#include "io/formats/ffmpeg_programs.hpp"
#include "io/sound/pcm_bytes.hpp"
#include "io/sound/speakers.hpp"

namespace bitrender {

struct Probe {
    std::string codec;  ///< ffmpeg's name for it; empty if there is no sound
    uint64_t rate = 0, channels = 0;
    bool is_lossy = false;
    Depth depth;
    std::optional<Speakers> speakers;
    std::optional<Duration> length;  ///< in some formats only an estimate
    std::vector<Marker> chapters;
    bool has_more_streams = false;
};

Probe probe_sound(const FfmpegPrograms& programs);

}  // namespace bitrender
