#include "dsp/encode/noise_shaping.hpp"

#include <algorithm>

#include "dsp/loop/spline.hpp"
#include "signal/rate.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

size_t order_for(double oversampling_ratio) {
    if (oversampling_ratio >= 40) return 8;
    if (oversampling_ratio >= 24) return 6;
    if (oversampling_ratio >= 12) return 4;
    return 3;
}

}  // namespace

NoiseShaping NoiseShaping::tuned(Quality quality, Method method, Rate pcm_rate, Rate bit_rate) {
    const auto rate = static_cast<double>(bit_rate);
    // Above DSD64 the audio band has noise to spare, which buys a quiet band beyond it.
    double band = 20'000;
    if (rate > 4e6) band = 22'000;
    if (rate > 8e6) band = rate / 376;
    // Far below DSD64 there is too little room for 20 kHz: keep the band of the source quiet, or part of it.
    if (rate < 2e6)
        band = std::min({band, std::max(0.45 * static_cast<double>(pcm_rate), rate / 128), rate / 16});

    const double ratio = rate / (2 * band);
    const bool is_fast = method == Method::fast;
    NoiseShaping shaping{.order = order_for(ratio),
                         .band = band,
                         .gain = is_fast ? 1.463 : 1.46,
                         .candidates = 1,
                         .method = method};
    if (is_fast && bit_rate >= dsd64_rate && bit_rate % spline::bits_per_knot == 0)
        shaping.input = LoopInput::knots;
    if (quality == Quality::standard) return shaping;

    shaping.candidates = quick_candidates;
    if (quality == Quality::sacd) {
        shaping.order = 9;
        shaping.gain = 1.50;
        shaping.rule = BitRule::sacd;
    } else {
        if (ratio >= 60) shaping.order = 10;
        shaping.gain = is_fast ? 1.57 : 1.52;
        shaping.gentle_above = 0.6;
    }
    return shaping;
}

double NoiseShaping::ceiling() const {
    return rule == BitRule::sacd ? sacd::ceiling_within_windows : sacd::limiter_ceiling;
}

std::vector<LoopFilter> NoiseShaping::filters(Rate rate) const {
    const double cycles_per_sample = band / static_cast<double>(rate);
    std::vector<LoopFilter> filters{LoopFilter::design(order, cycles_per_sample, gain)};
    if (method == Method::classic) return filters;
    for (const double share : {0.9, 0.78, 0.62}) {
        const LoopFilter gentler = LoopFilter::design(order, cycles_per_sample, 1 + share * (gain - 1));
        // Too low a gain narrows the band, and the integrators then mean something else.
        if (gentler.resonance == filters[0].resonance) filters.push_back(gentler);
    }
    return filters;
}

}  // namespace bitrender
