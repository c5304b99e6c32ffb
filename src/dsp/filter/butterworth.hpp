#pragma once

#include <algorithm>
#include <vector>

#include "base/math.hpp"

namespace bitrender {

/// A Butterworth filter by the bilinear transform, with its cut-off prewarped. It runs as state-variable
/// sections, which unlike a direct form stay exact at DSD rates and well-behaved while the cut-off moves.
class Butterworth {
public:
    Butterworth(size_t order, bool is_high_pass)
        : is_high_pass_{is_high_pass}, has_single_pole_{order % 2 == 1} {
        for (size_t pair = 0; pair < order / 2; ++pair) {
            sections_.push_back(
                {2 * math::sin_cycles(static_cast<double>(2 * pair + 1) / static_cast<double>(4 * order))});
        }
    }

    /// `cutoff` is in cycles per sample.
    double operator()(double x, double cutoff) {
        if (cutoff != cutoff_) tune(cutoff);
        if (has_single_pole_) {
            const double rise = (x - pole_state_) * pole_gain_;
            const double low = pole_state_ + rise;
            pole_state_ = low + rise;
            x = is_high_pass_ ? x - low : low;
        }
        for (Section& section : sections_) {
            const double high = (x - (section.damping + k_) * section.band - section.low) * section.scale;
            const double band = section.band + k_ * high;
            const double low = section.low + k_ * band;
            section.band = band + k_ * high;
            section.low = low + k_ * band;
            x = is_high_pass_ ? high : low;
        }
        if (++samples_ % 64 == 0) forget_tails();
        return x;
    }

private:
    struct Section {
        double damping, scale = 0, band = 0, low = 0;
    };

    void tune(double cutoff) {
        cutoff_ = cutoff;
        const double half_angle = std::min(cutoff, 0.4999) / 2;
        k_ = math::sin_cycles(half_angle) / math::cos_cycles(half_angle);
        pole_gain_ = k_ / (1 + k_);
        for (Section& section : sections_) section.scale = 1 / (1 + k_ * (section.damping + k_));
    }

    /// A tail would end in subnormal numbers, on which many processors are a hundred times slower.
    void forget_tails() {
        const auto forget = [](double& state) { state = std::abs(state) < 1e-100 ? 0 : state; };
        forget(pole_state_);
        for (Section& section : sections_) {
            forget(section.band);
            forget(section.low);
        }
    }

    bool is_high_pass_, has_single_pole_;
    std::vector<Section> sections_;
    double cutoff_ = -1, k_ = 0, pole_gain_ = 0, pole_state_ = 0;
    unsigned samples_ = 0;
};

}  // namespace bitrender
