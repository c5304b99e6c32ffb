// Converting one sound file. Every option is a flag of "bitrender convert", and is described in docs/.
#pragma once

#include <bitrender/input.hpp>
#include <bitrender/render.hpp>

namespace bitrender {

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
