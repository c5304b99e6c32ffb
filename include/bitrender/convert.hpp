// Converting one sound file. Every option is a flag of "bitrender convert", and is described in docs/.
#pragma once

#include <bitrender/render.hpp>

namespace bitrender {

/// Describes input that has no header.
struct InputOptions {
    std::string format;  ///< empty to tell it from the content
    Rate rate = 0;
    size_t channels = 0;
    std::string bits, layout, bit_order;
    Kind kind = Kind::pcm;  ///< of the numbers in a text
    unsigned width = 0;     ///< of its words
};

struct ConvertOptions {
    InputOptions input;
    OutputOptions output;
    double start = 0;  ///< seconds
    std::optional<double> duration;
};

/// "-" is standard input or output. Throws an Error on failure, and then leaves no file behind.
Report convert(const std::string& input, const std::string& output, const ConvertOptions& options = {},
               const RunOptions& run = {});

}  // namespace bitrender
