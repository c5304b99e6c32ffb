#pragma once

#include <algorithm>
#include <span>

#include "base/math.hpp"
#include "dsp/vector/peak.hpp"
#include "signal/random.hpp"

namespace bitrender {

/// Rounds one channel to the steps of an integer format, with TPDF dither. A value that already fits is left
/// as it is, so digital silence stays silent and a lossless path stays lossless.
class Requantiser {
public:
    Requantiser(double full_scale, bool dithers, Random random)
        : scale_{full_scale}, dither_{dithers ? 1.0 : 0.0}, random_{random} {}

    void process(std::span<double> samples) {
        const double step = 1 / scale_;
        const auto round = [](double x) { return (x + math::rounding_bias) - math::rounding_bias; };
        watch(samples);
        if (peak_ > 1)
            clipped_ += std::ranges::count_if(samples, [](double sample) { return std::abs(sample) > 1; });

        for (size_t i = 0; i < samples.size(); ++i) {
            const double x = std::min(std::max(samples[i] * scale_, -scale_), scale_ - 1);
            const double noise = round(x) == x ? 0 : dither_ * random_.triangular(position_ + i);
            samples[i] = step * std::min(std::max(round(x + noise), -scale_), scale_ - 1);
        }
        position_ += samples.size();
    }

    /// Tracks the peak without rounding anything.
    void watch(std::span<const double> samples) { peak_ = std::max(peak_, peak_of(samples)); }

    double peak() const { return peak_; }
    uint64_t clipped() const { return clipped_; }

private:
    double scale_, dither_;
    Random random_;
    uint64_t position_ = 0, clipped_ = 0;
    double peak_ = 0;
};

}  // namespace bitrender
