// Names of rates, and exact arithmetic between two clocks.
#pragma once

#include <bitrender/signal.hpp>
#include <bitrender/value.hpp>

namespace bitrender {

constexpr Rate cd_rate = 44'100;
constexpr Rate dsd64_rate = 64 * cd_rate;

/// "96000", "96k", "44.1 kHz" or "2.8224M", in hertz.
std::optional<double> parse_hertz(std::string_view text);
/// A whole number of hertz, written as for parse_hertz(), or "dsd64" to "dsd1024".
std::optional<Rate> parse_rate(std::string_view text);
bool is_48k_family(Rate rate);
/// DSD64 to DSD1024, in either family.
bool is_dsd_rate(Rate rate);

// Convert a position at the rate `from` to the rate `to`, rounding down, up or to the nearest sample.

inline Position rescale_down(Position position, Rate from, Rate to) {
    return from == to ? position : static_cast<Position>(WideInt{position} * to / from);
}
inline Position rescale_up(Position position, Rate from, Rate to) {
    return from == to ? position : static_cast<Position>((WideInt{position} * to + from - 1) / from);
}
inline Position rescale(Position position, Rate from, Rate to) {
    return from == to ? position : static_cast<Position>((WideInt{position} * to + from / 2) / from);
}

Position samples_in(double seconds, Rate rate);

/// An exact length of time.
struct Duration {
    Position samples = 0;
    Rate rate = 1;

    Position at(Rate other) const { return rescale(samples, rate, other); }
    /// How many samples of another clock begin within it.
    Position begun_at(Rate other) const { return rescale_up(samples, rate, other); }
    double seconds() const { return static_cast<double>(samples) / static_cast<double>(rate); }
    bool operator<(const Duration& other) const {
        return WideInt{samples} * other.rate < WideInt{other.samples} * rate;
    }
};

/// For sample-and-hold: steps through the samples of one rate, and tracks the latest sample of another,
/// without dividing.
class HoldClock {
public:
    HoldClock(Position start, Rate own, Rate other)
        : index_{rescale_down(start, own, other)},
          remainder_{start * other - index_ * own},  // the products may wrap; their difference is exact
          whole_step_{other / own},
          part_step_{other % own},
          own_{own} {}

    Position index() const { return index_; }
    /// How far the other clock is on the way to its next sample, from 0 to 1.
    double way_through() const { return static_cast<double>(remainder_) / static_cast<double>(own_); }
    void step() {
        index_ += whole_step_;
        remainder_ += part_step_;
        if (remainder_ >= own_) {
            remainder_ -= own_;
            ++index_;
        }
    }

private:
    Position index_;
    uint64_t remainder_, whole_step_, part_step_;
    Rate own_;
};

}  // namespace bitrender
