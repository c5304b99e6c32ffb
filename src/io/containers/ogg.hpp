// The pages of an Ogg file, through libogg. The codecs' libraries stop at the end of the first stream, or of
// the file, and pass over damage, all without saying so.
#pragma once

#include <functional>

#include "io/file/input_file.hpp"
#include "io/file/output_file.hpp"
#include "io/sound/integrity.hpp"

namespace bitrender {

struct OggSurvey {
    std::vector<std::string> headers;  ///< the packets of the first stream that come before its sound
    bool has_all_headers = true;       ///< within the limit on tags
    Position last_granule = 0;
};

/// Checks every page of a seekable file.
OggSurvey survey_ogg(InputFile& file, Integrity& integrity);

/// Replaces the second packet of a finished file, which holds the comments, with one that is no shorter. It
/// also gives the stream a fixed serial number: libsndfile draws one from the clock, and we promise the same
/// bytes on every run.
void rewrite_ogg_comments(OutputFile& file,
                          const std::function<std::string(std::string_view old_packet)>& rewrite);

}  // namespace bitrender
