#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "base/math.hpp"
#include "dsp/encode/noise_shaper.hpp"
#include "dsp/vector/levels.hpp"
#include "dsp/vector/peak.hpp"
#include "signal/random.hpp"

namespace bitrender {

/// Rounds one channel to the steps of an integer format, with TPDF dither, shaped or not. A value that
/// already fits is left as it is, so digital silence stays silent and a lossless path stays lossless.
class Requantiser {
public:
    /// A shaper implies dither.
    Requantiser(double full_scale, bool dithers, Random random, const std::optional<NoiseShaper>& shaper = {})
        : scale_{full_scale}, dithers_{dithers}, random_{random}, shaper_{shaper} {}

    void process(std::span<const double> samples, double* output) {
        watch(samples);
        if (peak_ > 1)
            clipped_ += std::ranges::count_if(samples, [](double sample) { return std::abs(sample) > 1; });
        if (shaper_) {
            round_shaped(samples, *shaper_, output);
        } else if (dithers_) {
            dither_to_steps(samples, scale_, random_, position_, output);
        } else {
            round_to_steps(samples, scale_, output);
        }
        position_ += samples.size();
    }

    /// Tracks the peak without rounding anything.
    void watch(std::span<const double> samples) { peak_ = std::max(peak_, peak_of(samples)); }

    double peak() const { return peak_; }
    uint64_t clipped() const { return clipped_; }

private:
    /// Single values fit by chance, one in 256 of a 24-bit source, and to leave those unshaped would fill the
    /// quiet band with noise. So in mid-sound, only a run of this many shows that there is nothing to round.
    static constexpr uint64_t telling_run = 32;

    static double round(double x) { return (x + math::rounding_bias) - math::rounding_bias; }
    static double clip(double x, double scale) { return std::min(std::max(x, -scale), scale - 1); }

    /// What clipping takes off is not fed back, so the error stays within 1.5 steps and the loop is stable.
    void round_shaped(std::span<const double> samples, NoiseShaper& shaper, double* output) {
        const double step = 1 / scale_;
        for (size_t i = 0; i < samples.size(); ++i) {
            const double x = clip(samples[i] * scale_, scale_);
            fitting_run_ = round(x) == x ? fitting_run_ + 1 : 0;
            const bool is_kept = fitting_run_ >= telling_run;
            const double wanted = is_kept ? x : x + shaper.correction();
            const double rounded = round(is_kept ? x : wanted + random_.triangular(position_ + i));
            shaper.push(rounded - wanted);
            output[i] = step * clip(rounded, scale_);
        }
    }

    double scale_;
    bool dithers_;
    Random random_;
    std::optional<NoiseShaper> shaper_;
    uint64_t fitting_run_ = telling_run;
    uint64_t position_ = 0, clipped_ = 0;
    double peak_ = 0;
};

}  // namespace bitrender
