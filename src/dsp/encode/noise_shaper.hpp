#pragma once

#include <array>
#include <cstddef>

namespace bitrender {

/// Feeds past rounding errors back, so that their noise moves to where it is heard least.
class NoiseShaper {
public:
    explicit NoiseShaper(double rate);

    /// What to add to the next sample before it is rounded.
    double correction() const {
        double sum = 0;
        for (size_t i = 0; i < order; ++i) sum += taps_[i] * errors_[oldest_ + i];
        return sum;
    }
    /// The rounded sample less the corrected one.
    void push(double error) {
        errors_[oldest_] = errors_[oldest_ + order] = error;
        oldest_ = (oldest_ + 1) % order;
    }

    static constexpr size_t order = 16;

private:
    std::array<double, order> taps_{};        // for the oldest error first
    std::array<double, 2 * order> errors_{};  // a ring, stored twice so that it can be read straight through
    size_t oldest_ = 0;
};

}  // namespace bitrender
