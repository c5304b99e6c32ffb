#pragma once

#include <cstddef>

namespace bitrender {

/// The first- and second-order modulators of the BitDSP paper, dsm1 and dsm2. No latency and no limiting.
class SimpleModulator {
public:
    /// The bit for a drive of exactly zero.
    enum class Tie { low, high };

    SimpleModulator(size_t order, Tie tie) : second_order_{order == 2}, tie_is_high_{tie == Tie::high} {}

    /// Encodes x / feedback.
    bool operator()(double x, double feedback) {
        const double fed_back = feedback * last_;
        first_ = first_ + x - fed_back;
        if (second_order_) second_ = second_ + first_ - 2 * fed_back;
        const double drive = second_order_ ? second_ : first_;
        const bool high = drive > 0 || (drive == 0 && tie_is_high_);
        last_ = high ? 1 : -1;
        return high;
    }

private:
    bool second_order_, tie_is_high_;
    double first_ = 0, second_ = 0;
    double last_ = 0;  // neither high nor low before the first sample
};

}  // namespace bitrender
