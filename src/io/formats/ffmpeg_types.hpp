// The kinds of file that ffmpeg decodes for us, and how each is known.
#pragma once

#include "io/containers/container_survey.hpp"

namespace bitrender {

struct FfmpegType {
    const char* name;
    const char* demuxer;  ///< ffmpeg is always told, so that it takes no file for a playlist
    std::string_view extensions;
    bool (*has_mark)(InputFile&);
    /// Null for a bare stream, whose tags stand around it.
    ContainerSurvey (*survey)(InputFile&) = nullptr;
    bool states_length = false;  ///< to the sample, so that ffprobe's figure is a promise
};

/// Null if it is none of them.
const FfmpegType* ffmpeg_type_by_mark(InputFile& file);
const FfmpegType* ffmpeg_type_by_extension(std::string_view path);

/// Where a stream of AAC or AC-3 frames first breaks off, if before the file's end. ffmpeg does not always
/// say.
std::optional<uint64_t> first_gap_between_frames(InputFile& file);

}  // namespace bitrender
