#pragma once

#include <algorithm>

#include "dsp/resample/resampler.hpp"
#include "dsp/vector/peak.hpp"
#include "signal/rate.hpp"

namespace bitrender {

/// The highest magnitude of one channel, at its samples or between them (oversampled 8 times). The ringing
/// of an abrupt start or end does not count.
class TruePeakMeter {
public:
    explicit TruePeakMeter(Rate rate)
        : TruePeakMeter{Resampler::Spec{rate, 8 * rate, Resampler::widest_band(rate, rate), 100}} {}

    void add(std::span<const double> samples) {
        const std::span<const double> fine = upsampler_.process(samples);
        const size_t skipped = std::min(unsettled_, fine.size());
        unsettled_ -= skipped;
        peak_ = std::max({peak_, peak_of(samples), peak_of(fine.subspan(skipped))});
    }
    double peak() const { return peak_; }

private:
    explicit TruePeakMeter(const Resampler::Spec& spec)
        : upsampler_{spec}, unsettled_{samples_in(spec.latency(), spec.to)} {}

    Resampler upsampler_;
    size_t unsettled_;  // upsampled samples that still ring from the start
    double peak_ = 0;
};

}  // namespace bitrender
