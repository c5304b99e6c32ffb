// The metadata blocks of a FLAC stream, native or in Ogg.
#pragma once

#include "io/tags/tags.hpp"

namespace bitrender {

struct FlacBlock {
    enum Type : unsigned { stream_info, padding, application, seek_table, comments, cue_sheet, picture };
    static constexpr size_t head_bytes = 4, most_bytes = (1 << 24) - 1;

    unsigned type;
    std::string body;
};

/// Adds what a block says to `tags`.
void read_flac_block(unsigned type, std::string_view body, Rate rate, Tags& tags);
/// Takes out of `tags` all that FLAC can hold.
std::vector<FlacBlock> take_flac_blocks(Tags& tags, const SignalFormat& signal, std::string_view vendor);

}  // namespace bitrender
