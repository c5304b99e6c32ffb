#include "dsp/loop/spline.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/loop/spline.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

constexpr size_t steps_per_block = loop_block / spline::bits_per_knot;

void evaluate_spline(const double* knots, double* samples) {
    const auto& weights = spline::weights();
    for (size_t n = 0; n < steps_per_block; ++n) {
        Vec8 sum = Vec8::load(weights[0].data()) * Vec8::all(knots[n]);
        for (size_t i = 1; i < spline::knots_per_bit; ++i)
            sum = sum + Vec8::load(weights[i].data()) * Vec8::all(knots[n + i]);
        sum.store(samples + spline::bits_per_knot * n);
    }
}

double spline_peak(const double* knots) {
    const Reals reals;
    RealVector peak = hn::Zero(reals);
    for (size_t n = 0; n < steps_per_block; n += vector_lanes) {
        const RealVector neighbours = hn::LoadU(reals, knots + n) + hn::LoadU(reals, knots + n + 2);
        peak = hn::Max(peak, hn::Abs(neighbours + hn::Set(reals, 4) * hn::LoadU(reals, knots + n + 1)));
    }
    return hn::GetLane(hn::MaxOfLanes(reals, peak)) / 6;
}

/// The spline's response is sinc^4. In powers of d, the negative second difference, its inverse begins
/// 1 + d / 6 + 7 d^2 / 240 + 41 d^3 / 7560, which at DSD64 is within 0.00001 dB up to 20 kHz.
HWY_INLINE Vec8 boosted(const double* centre) {
    constexpr double first = 1.0 / 6, second = 7.0 / 240, third = 41.0 / 7560;
    constexpr double taps[] = {1 + 2 * first + 6 * second + 20 * third, -first - 4 * second - 15 * third,
                               second + 6 * third, -third};
    Vec8 sum = Vec8::all(taps[0]) * Vec8::load(centre);
    for (size_t i = 1; i < 4; ++i)
        sum = sum + Vec8::all(taps[i]) * (Vec8::load(centre - i) + Vec8::load(centre + i));
    return sum;
}

void fit_blocks(const double* window, std::span<double> blocks) {
    constexpr size_t last_eight = spline::knots_per_block - 8;
    for (size_t at = 0; at < blocks.size(); at += spline::knots_per_block, window += steps_per_block) {
        for (size_t n = 0; n < steps_per_block; n += 8) boosted(window + 3 + n).store(&blocks[at + n]);
        boosted(window + 3 + last_eight).store(&blocks[at + last_eight]);
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(evaluate_spline);
HWY_EXPORT(spline_peak);
HWY_EXPORT(fit_blocks);

const std::array<std::array<double, spline::bits_per_knot>, spline::knots_per_bit>& spline::weights() {
    static constexpr auto table = [] {
        std::array<std::array<double, bits_per_knot>, knots_per_bit> rows{};
        for (size_t bit = 0; bit < bits_per_knot; ++bit) {
            const double t = static_cast<double>(bit) / bits_per_knot;
            const double rest = 1 - t;
            rows[0][bit] = rest * rest * rest / 6;
            rows[1][bit] = (4 - 3 * t * t * (1 + rest)) / 6;
            rows[2][bit] = (4 - 3 * rest * rest * (1 + t)) / 6;
            rows[3][bit] = t * t * t / 6;
        }
        return rows;
    }();
    return table;
}

void spline::evaluate(const double* knots, double* samples) {
    HWY_DYNAMIC_DISPATCH(evaluate_spline)(knots, samples);
}

double spline::peak_of_block(const double* knots) {
    return HWY_DYNAMIC_DISPATCH(spline_peak)(knots);
}

std::span<const double> spline::Fitter::process(std::span<const double> input) {
    constexpr size_t stride = loop_block / bits_per_knot;
    constexpr size_t margin = knots_per_block - stride + 6;  // the boost reaches three samples each way
    window_.insert(window_.end(), input.begin(), input.end());
    const size_t count = (window_.size() - std::min(window_.size(), margin)) / stride;
    blocks_.resize(std::max(blocks_.size(), count * knots_per_block));
    const std::span<double> blocks{blocks_.data(), count * knots_per_block};
    HWY_DYNAMIC_DISPATCH(fit_blocks)(window_.data(), blocks);
    window_.erase(window_.begin(), window_.begin() + static_cast<ptrdiff_t>(count * stride));
    return blocks;
}

}  // namespace bitrender
#endif
