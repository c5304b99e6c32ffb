// --min-rate and --max-rate, which change only the rates that lie beyond them.
#pragma once

#include <bitrender/signal.hpp>
#include <optional>

namespace bitrender {

/// A higher rate asks for 1-bit output.
constexpr Rate highest_pcm_rate = 1'536'000;

struct RateBounds {
    std::optional<Rate> lowest, highest;

    bool is_given() const { return lowest || highest; }
    bool contains(Rate rate) const { return rate >= lowest.value_or(0) && rate <= highest.value_or(rate); }
    bool allows_pcm() const { return lowest.value_or(0) <= highest_pcm_rate; }
    bool allows_bits() const { return !highest || *highest > highest_pcm_rate; }

    /// The rate itself if it is within the bounds, or else the nearest of its family (44.1 or 48 kHz) that
    /// is. It changes family where its own has none, or only one below CD or DSD64 quality.
    Rate nearest_to(Rate rate, Kind kind) const;
};

}  // namespace bitrender
