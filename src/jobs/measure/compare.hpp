#pragma once

#include <bitrender/convert.hpp>

namespace bitrender {

struct Comparison {
    bool passes = false;
    Value figures;  ///< as "bitrender compare --json" prints them
};

/// Compares the sound of two files. With a tolerance, the peak difference may reach so many dBFS: for 1-bit
/// files within the audio band, and for unlike rates or kinds after bringing both to the lower PCM rate.
Comparison compare(const std::string& first, const std::string& second, std::optional<double> tolerance_db,
                   const InputOptions& input, const RunOptions& run, Notices& notices);

}  // namespace bitrender
