#pragma once

#include <bitrender/signal.hpp>

namespace bitrender {

/// Describes input that has no header: raw PCM, raw DSD, or numbers in a text file. It also chooses
/// the area of an SACD image.
struct InputOptions {
    std::string format;  ///< "raw", "raw-dsd" or "txt"; empty to detect the format from the content
    Rate rate = 0;
    size_t channels = 0;
    /// The depth of raw PCM, and the layout and bit order of raw DSD, spelled as in OutputOptions.
    std::string bits, layout, bit_order;
    Kind kind = Kind::pcm;  ///< what the numbers in a text file stand for
    unsigned width = 0;     ///< the bits per word, if they are words
    /// Of an SACD image: "stereo" or "multichannel". By default the stereo one, or else the only one.
    std::string area;
};

}  // namespace bitrender
