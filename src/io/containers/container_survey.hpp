// What we read ourselves of the containers whose sound ffmpeg decodes. ffmpeg would rename their tags, keep
// only one of several values, and pass over the rest without a word.
#pragma once

#include "io/file/input_file.hpp"
#include "io/tags/tags.hpp"

namespace bitrender {

/// Which part of all that the decoder gives is the recording.
struct PlayedPart {
    Duration priming;        ///< comes before it
    Duration length;         ///< 0 if it is not stated
    bool is_padded = false;  ///< what follows the length is to be dropped
    bool is_even = false;    ///< the packets are equally long, so their times are right to the sample
};

struct ContainerSurvey {
    Tags tags;
    bool has_sound = false, has_video = false;
    uint64_t missing_bytes = 0;  ///< that the container counts, but the file lacks
    uint64_t unread_bytes = 0;   ///< after the container's end
    bool has_damaged_header = false;
    bool has_blank_end = false;  ///< its last packets are only zeros
    std::optional<PlayedPart> played;
};

/// The file must be seekable.
ContainerSurvey survey_mp4(InputFile& file);
ContainerSurvey survey_asf(InputFile& file);
ContainerSurvey survey_matroska(InputFile& file);
ContainerSurvey survey_tta(InputFile& file);

}  // namespace bitrender
