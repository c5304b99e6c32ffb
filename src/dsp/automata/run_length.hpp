#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

/// A pattern in Life's run-length notation, as Golly and the LifeWiki save it.
struct RunLengthPattern {
    struct Run {
        size_t x, y, length;
        unsigned state;
        size_t line;  ///< of the text, counted from 1
    };

    size_t width = 0, height = 0;
    std::vector<Run> runs;  ///< those above state 0, all within the width and height
    std::string rule;       ///< as the header names it, if it does

    /// Takes any encoding and line ending. Throws an Error that names the line.
    static RunLengthPattern parse(std::string_view bytes);
};

}  // namespace bitrender
