// What the header of one of libsndfile's formats says. libsndfile itself keeps quiet when a header and its
// file disagree, and passes over most tags.
#pragma once

#include <map>

#include "io/containers/chunked_file.hpp"

namespace bitrender {

/// A header's bytes as libsndfile is to see them, by their place: with the sizes that the file really has.
using HeaderPatches = std::map<uint64_t, std::string>;

struct HeaderSurvey {
    HeaderPatches patches;
    std::optional<uint64_t> visible_end;  ///< past which libsndfile would play chunks as sound
    std::optional<uint64_t> sound_bytes;
    uint64_t block_bytes = 0;      ///< that an AIFF file pads its sound to
    bool is_size_missing = false;  ///< it was written to a pipe
    std::string channel_layout;    ///< Core Audio's chunk
};

/// Of AIFF, CAF, Wave64, 8SVX and the WAV files that are not plain PCM. It leaves the file past the last
/// chunk.
HeaderSurvey survey_chunks(InputFile& file, const ChunkLayout& layout, ChunkedFile& chunks,
                           const Integrity& integrity);

/// The formats with a header of fixed fields. Those that state their size in bytes must be seen to before
/// libsndfile opens them.
HeaderSurvey survey_fixed_header(InputFile& file, Integrity& integrity);
/// The samples that such a header promises, if it does. `format` is our name for it.
std::optional<Position> promised_samples(std::string_view format, InputFile& file, size_t frame_bytes);
Tags tags_of_fixed_header(std::string_view format, InputFile& file);

}  // namespace bitrender
