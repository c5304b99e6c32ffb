#include "dsp/vector/peak.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector/peak.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

template <bool Copies>
HWY_INLINE double scan(std::span<const double> samples, double* copy) {
    const Reals reals;
    // Four maxima side by side, so that none waits for the one before.
    RealVector peaks[4] = {hn::Zero(reals), hn::Zero(reals), hn::Zero(reals), hn::Zero(reals)};
    size_t i = 0;
    while (i + 4 * vector_lanes <= samples.size()) {
        for (RealVector& peak : peaks) {
            const RealVector values = hn::LoadU(reals, samples.data() + i);
            if constexpr (Copies) hn::StoreU(values, reals, copy + i);
            peak = hn::Max(peak, hn::Abs(values));
            i += vector_lanes;
        }
    }
    double peak =
        hn::GetLane(hn::MaxOfLanes(reals, hn::Max(hn::Max(peaks[0], peaks[1]), hn::Max(peaks[2], peaks[3]))));
    for (; i < samples.size(); ++i) {
        if constexpr (Copies) copy[i] = samples[i];
        peak = std::max(peak, std::abs(samples[i]));
    }
    return peak;
}

double find_peak(std::span<const double> samples, double* copy) {
    return copy ? scan<true>(samples, copy) : scan<false>(samples, nullptr);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(find_peak);

double peak_of(std::span<const double> samples) {
    return HWY_DYNAMIC_DISPATCH(find_peak)(samples, nullptr);
}

double copy_with_peak(std::span<const double> samples, double* to) {
    return HWY_DYNAMIC_DISPATCH(find_peak)(samples, to);
}

}  // namespace bitrender
#endif
