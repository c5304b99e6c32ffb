#pragma once

#include "dsp/filter/history.hpp"

namespace bitrender {

/// One stage of a CIC filter. With a fractional length, the oldest sample counts by the fraction.
class MovingAverage {
public:
    explicit MovingAverage(uint64_t longest) : history_{longest + 1} {}

    /// `length` is at least 1.
    double operator()(double x, double length) {
        history_.push(x);
        sum_ += x;
        ++summed_;
        const auto whole = static_cast<int64_t>(length);
        // Starting afresh now and then keeps rounding errors from piling up.
        if (++age_ > 16 * whole) {
            sum_ = 0;
            summed_ = age_ = 0;
        }
        while (summed_ > whole) sum_ -= history_.back(--summed_);
        while (summed_ < whole) sum_ += history_.back(summed_++);
        return (sum_ + (length - static_cast<double>(whole)) * history_.back(whole)) / length;
    }

private:
    History<double> history_;
    double sum_ = 0;
    int64_t summed_ = 0, age_ = 0;
};

}  // namespace bitrender
