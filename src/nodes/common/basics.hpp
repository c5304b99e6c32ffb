// The includes and parameter ranges that most built-in nodes share.
#pragma once

#include <fmt/format.h>
#include <bitrender/node.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "signal/bits.hpp"
#include "signal/random.hpp"
#include "signal/rate.hpp"

namespace bitrender {

using Family = NodeType::Family;

constexpr Range any_frequency{-1e9, 1e9};
constexpr Range any_gain{-1e12, 1e12};
constexpr Range word_widths{1, 64};
constexpr Range channel_counts{1, limits::channels};

}  // namespace bitrender
