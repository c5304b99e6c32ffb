// Converting one sound file. Each option matches a flag of "bitrender convert", and errors name that flag.
#pragma once

#include <bitrender/input.hpp>
#include <bitrender/render.hpp>

namespace bitrender {

struct ConvertOptions {
    InputOptions input;
    OutputOptions output;
    double start = 0;                ///< where to start in the input, in seconds
    std::optional<double> duration;  ///< the most to convert, in seconds
};

/// "-" is standard input or output. Throws an Error on failure, and then leaves no file behind.
Report convert(const std::string& input, const std::string& output, const ConvertOptions& options = {},
               const RunOptions& run = {});

}  // namespace bitrender
