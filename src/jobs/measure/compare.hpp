#pragma once

#include <bitrender/convert.hpp>

namespace bitrender {

struct Comparison {
    bool passes = false;
    Value figures;  ///< as "bitrender compare --json" prints them
};

/// Compares the sound of two files. With a tolerance, they pass if their peak difference is at most that many
/// dBFS. 1-bit files are then compared within the audio band, and files of different rates or kinds at the
/// lower PCM rate.
Comparison compare(const std::string& first, const std::string& second, std::optional<double> tolerance_db,
                   const InputOptions& input, const RunOptions& run, Notices& notices);

}  // namespace bitrender
