#pragma once

#include <bitrender/bits.hpp>

namespace bitrender {

/// The first- and second-order modulators of the BitDSP paper, dsm1 and dsm2. No latency and no limiting.
class SimpleModulator {
public:
    /// The bit for a drive of exactly zero.
    enum class Tie { low, high };
    struct State {
        double first = 0, second = 0;
        double last = 0;  ///< neither high nor low before the first sample
    };

    SimpleModulator(size_t order, Tie tie) : second_order_{order == 2}, tie_is_high_{tie == Tie::high} {}

    /// Encodes x / feedback.
    bool operator()(double x, double feedback) {
        auto& [first, second, last] = state_;
        const double fed_back = feedback * last;
        first = first + x - fed_back;
        if (second_order_) second = second + first - 2 * fed_back;
        const double drive = second_order_ ? second : first;
        const bool high = drive > 0 || (drive == 0 && tie_is_high_);
        last = high ? 1 : -1;
        return high;
    }
    /// The same for many samples, more quickly. It writes their bits from bit `at` on.
    void process(std::span<const double> samples, double feedback, BitSpan bits, size_t at);

private:
    bool second_order_, tie_is_high_;
    State state_;
};

}  // namespace bitrender
