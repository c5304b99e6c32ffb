#pragma once

#include <functional>

#include "jobs/common/excerpt.hpp"

namespace bitrender {

/// Picks the frames that sound during an excerpt: those that begin in it, and the one that lasts into it.
class FramePicker {
public:
    struct Picked {
        size_t generation;  ///< counted from the start of the whole signal, like the tick
        Position tick;
        std::span<const double> values;
    };

    FramePicker(const Excerpt& excerpt, Rate rate)
        : first_{excerpt.first_sample(rate)}, end_{excerpt.end_sample(rate)} {}

    /// Takes the signal's successive blocks.
    void pick(const Buffer& block, const std::function<void(const Picked&)>& take);
    /// The tick at which the excerpt ends, or the signal so far.
    Position end() const { return std::min(position_, end_); }

private:
    Position first_, end_, position_ = 0;
    size_t generation_ = 0;
    std::optional<Picked> earlier_;  // the latest frame before the excerpt
    std::vector<double> earlier_values_;
};

}  // namespace bitrender
