#pragma once

#include <bitrender/signal.hpp>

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

}  // namespace bitrender
