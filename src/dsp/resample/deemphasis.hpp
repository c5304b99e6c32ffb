#pragma once

#include <span>
#include <vector>

namespace bitrender {

/// The de-emphasis network of a CD player, (1 + 15 us s) / (1 + 50 us s), in both level and phase.
/// The network is a share of the input plus an RC low-pass. That low-pass is followed exactly from one sample
/// to the next, on the smooth curve through the samples, which takes a look ahead.
class Deemphasis {
public:
    /// The output is so many samples late.
    static constexpr size_t latency = 32;

    explicit Deemphasis(double rate);

    void process(std::span<const double> input, std::span<double> output);

private:
    double decay_;                 // of the low-pass, in one sample
    std::vector<double> weights_;  // of the samples around one step, in what the low-pass gains during it
    std::vector<double> window_, charges_;
    double low_pass_ = 0;
};

}  // namespace bitrender
