#include "dsp/synth/sine.hpp"

#include <algorithm>

#include "base/math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/synth/sine.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

HWY_INLINE RealVector sine_at(const Phase* phases) {
    const Reals reals;
    const hn::RebindToUnsigned<Reals> words;
    // Under the exponent of 1.0, the top of a phase reads as a number from 1 to 2.
    const auto fraction = hn::ShiftRight<12>(hn::LoadU(words, phases));
    const RealVector centred = hn::Set(reals, 1.5) - hn::Or(hn::BitCast(reals, fraction), hn::Set(reals, 1));
    const RealVector x = hn::Min(hn::Abs(centred), hn::Set(reals, 0.5) - hn::Abs(centred));
    RealVector sum = hn::Zero(reals);
    for (const double coefficient : math::sine_series.coefficient)
        sum = sum * (x * x) + hn::Set(reals, coefficient);
    return hn::CopySign(hn::Min(sum * x, hn::Set(reals, 1)), centred);
}

void sines(const Phase* phases, size_t count, double* output) {
    size_t done = 0;
    for (; done + vector_lanes <= count; done += vector_lanes)
        hn::StoreU(sine_at(phases + done), Reals{}, output + done);
    if (done == count) return;
    Phase last_phases[vector_lanes]{};
    double last_sines[vector_lanes];
    std::copy(phases + done, phases + count, last_phases);
    hn::StoreU(sine_at(last_phases), Reals{}, last_sines);
    std::copy_n(last_sines, count - done, output + done);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(sines);

Phase to_phase(double cycles) {
    const double centred = cycles - math::nearest(cycles);
    return centred >= 0.5 ? 2 * quarter_cycle : static_cast<Phase>(static_cast<int64_t>(centred * 0x1p64));
}

void sines_of(std::span<const Phase> phases, double* output) {
    HWY_DYNAMIC_DISPATCH(sines)(phases.data(), phases.size(), output);
}

}  // namespace bitrender
#endif
