#pragma once

#include <bitrender/buffer.hpp>

#include "signal/rate.hpp"

namespace bitrender {

/// The stretch of a render that is kept, in seconds. By default it is all of it.
struct Excerpt {
    double start = 0;
    std::optional<double> end;

    Position first_sample(Rate rate) const { return samples_in(start, rate); }
    Position end_sample(Rate rate) const { return end ? samples_in(*end, rate) : UINT64_MAX; }
    /// What is kept of a render of this length.
    Duration part_of(Duration whole) const;
};

/// Picks an excerpt out of a signal's successive blocks.
class ExcerptCutter {
public:
    ExcerptCutter(const Excerpt& excerpt, const SignalFormat& signal);

    /// How many of the samples to come lie before the excerpt.
    Position still_to_skip() const { return first_ - std::min(first_, position_); }
    /// The samples that it has been given, kept or not.
    Position position() const { return position_; }
    /// The part of the next block that is kept, which may be empty. It lasts until the next call.
    const Buffer& cut(const Buffer& block);

private:
    Position first_, end_, position_ = 0;
    Buffer piece_;
};

}  // namespace bitrender
