#pragma once

#include <algorithm>
#include <optional>

#include "signal/rate.hpp"

namespace bitrender {

/// Follows the ticks of successive frames, to tell which stretch of time their columns stand for.
class FrameTimes {
public:
    void add(Position tick) {
        if (count_ == 0) first_ = tick;
        if (count_ > 0) {
            shortest_gap_ = std::min(shortest_gap_, tick - last_);
            longest_gap_ = std::max(longest_gap_, tick - last_);
        }
        last_ = tick;
        ++count_;
    }

    size_t count() const { return count_; }
    Position first() const { return first_; }
    /// Frames fall on whole ticks, so even at a steady rate their gaps differ by one.
    bool are_even_up_to(Position end) const {
        return count_ < 2 || std::max(longest_gap_, end - last_) <= shortest_gap_ + 1;
    }
    /// The ticks that two or more even frames take, the last one whole.
    double length() const {
        return static_cast<double>(last_ - first_) * static_cast<double>(count_) /
               static_cast<double>(count_ - 1);
    }

private:
    size_t count_ = 0;
    Position first_ = 0, last_ = 0, shortest_gap_ = UINT64_MAX, longest_gap_ = 0;
};

}  // namespace bitrender
