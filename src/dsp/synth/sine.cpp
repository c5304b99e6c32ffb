#include "dsp/synth/sine.hpp"

#include <algorithm>

#include "base/math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/synth/sine.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Each term of the series waits for the one before, so several vectors go through it side by side.
constexpr size_t long_batch = 8 * vector_lanes;
/// For lists of phases, which are often no longer than this.
constexpr size_t batch = std::min<size_t>(long_batch, 32);

template <size_t Count>
HWY_INLINE void store_sines(const Phase* phases, double* output) {
    constexpr size_t abreast = Count / vector_lanes;
    const Reals reals;
    const hn::RebindToUnsigned<Reals> words;
    RealVector centred[abreast];
    RealVector x[abreast];
    RealVector sums[abreast];
    for (size_t k = 0; k < abreast; ++k) {
        // Under the exponent of 1.0, the top of a phase reads as a number from 1 to 2.
        const RealVector fraction =
            hn::BitCast(reals, hn::ShiftRight<12>(hn::LoadU(words, phases + k * vector_lanes)));
        centred[k] = hn::Set(reals, 1.5) - hn::Or(fraction, hn::Set(reals, 1));
        x[k] = hn::Min(hn::Abs(centred[k]), hn::Set(reals, 0.5) - hn::Abs(centred[k]));
        sums[k] = hn::Set(reals, math::sine_series.coefficient[0]);
    }
    HWY_UNROLL(1)  // or the compiler takes one vector after another through all the terms
    for (int term = 1; term < math::SineSeries::terms; ++term) {
        const RealVector coefficient = hn::Set(reals, math::sine_series.coefficient[term]);
        for (size_t k = 0; k < abreast; ++k) sums[k] = sums[k] * (x[k] * x[k]) + coefficient;
    }
    for (size_t k = 0; k < abreast; ++k) {
        const RealVector magnitude = hn::Min(sums[k] * x[k], hn::Set(reals, 1));
        hn::StoreU(hn::CopySignToAbs(magnitude, centred[k]), reals, output + k * vector_lanes);
    }
}

void sines(const Phase* phases, size_t count, double* output) {
    size_t done = 0;
    for (; done + batch <= count; done += batch) store_sines<batch>(phases + done, output + done);
    if (done == count) return;
    Phase last_phases[batch]{};
    double last_sines[batch];
    std::copy(phases + done, phases + count, last_phases);
    store_sines<batch>(last_phases, last_sines);
    std::copy_n(last_sines, count - done, output + done);
}

void steady_sines(Phase first, Phase step, std::span<double> output) {
    Phase phases[long_batch];
    for (size_t i = 0; i < long_batch; ++i) phases[i] = first + i * step;
    size_t done = 0;
    for (; done + long_batch <= output.size(); done += long_batch) {
        store_sines<long_batch>(phases, &output[done]);
        for (Phase& phase : phases) phase += long_batch * step;
    }
    sines(phases, output.size() - done, output.data() + done);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(sines);
HWY_EXPORT(steady_sines);

Phase to_phase(double cycles) {
    const double centred = cycles - math::nearest(cycles);
    return centred >= 0.5 ? 2 * quarter_cycle : static_cast<Phase>(static_cast<int64_t>(centred * 0x1p64));
}

void sines_of(std::span<const Phase> phases, double* output) {
    HWY_DYNAMIC_DISPATCH(sines)(phases.data(), phases.size(), output);
}

void sines_from(Phase first, Phase step, std::span<double> output) {
    HWY_DYNAMIC_DISPATCH(steady_sines)(first, step, output);
}

}  // namespace bitrender
#endif
