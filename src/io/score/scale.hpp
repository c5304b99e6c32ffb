// Tunings, as the program Scala writes them in .scl files.
#pragma once

#include <bitrender/error.hpp>
#include <string_view>

namespace bitrender {

struct Scale {
    /// Of each degree after the first, to the first. The last is the interval at which the scale repeats.
    std::vector<double> ratios;

    /// The ratio of the pitch so many degrees above the first, or below it.
    double ratio_at(int steps) const;

    static Scale equal_tempered();
    /// Reads a file in any encoding. A mistake throws an Error with `name` and the line.
    static Scale parse(std::string_view bytes, const std::string& name, Notices& notices);
    /// The ratio that one line stands for: cents if its number has a point, and otherwise a fraction.
    static double parse_pitch(std::string_view line);
};

}  // namespace bitrender
