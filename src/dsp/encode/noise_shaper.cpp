// The filter is the one whose noise best follows a wanted curve, which is linear prediction of the curve's
// inverse. Only the curve's shape counts: what is taken from one band must go to another.
#include "dsp/encode/noise_shaper.hpp"

#include <algorithm>
#include <span>

#include "base/math.hpp"

namespace bitrender {
namespace {

struct Corner {
    double hertz, decibels;
};
/// A simple outline of the threshold of hearing.
constexpr Corner audible_curve[] = {{0, 6}, {2000, 0}, {5000, 0}, {8000, 12}, {13'000, 17}, {17'500, 38}};
/// For rates that have room for the noise above all that is heard.
constexpr Corner ultrasonic_curve[] = {{0, 0}, {20'000, 0}, {28'000, 30}};
constexpr double lowest_ultrasonic_rate = 64'000;

using Series = std::array<double, NoiseShaper::order + 1>;

double decibels_at(std::span<const Corner> curve, double hertz) {
    for (size_t i = 1; i < curve.size(); ++i) {
        const Corner& low = curve[i - 1];
        const Corner& high = curve[i];
        if (hertz < high.hertz)
            return low.decibels +
                   (high.decibels - low.decibels) * (hertz - low.hertz) / (high.hertz - low.hertz);
    }
    return curve.back().decibels;
}

Series autocorrelation_of_inverse(std::span<const Corner> curve, double rate) {
    constexpr size_t bands = 512;
    Series sums{};
    for (size_t band = 0; band < bands; ++band) {
        const double cycles = (static_cast<double>(band) + 0.5) / (2 * bands);
        const double power = math::from_decibels(-2 * decibels_at(curve, cycles * rate));
        for (size_t lag = 0; lag < sums.size(); ++lag)
            sums[lag] += power * math::cos_cycles(cycles * static_cast<double>(lag));
    }
    return sums;
}

/// By Levinson's recursion. Its first coefficient is 1.
Series prediction_error_filter(const Series& autocorrelation) {
    Series filter{1};
    double error = autocorrelation[0];
    for (size_t order = 1; order < filter.size(); ++order) {
        double reflection = 0;
        for (size_t i = 0; i < order; ++i) reflection -= filter[i] * autocorrelation[order - i] / error;
        const Series shorter = filter;
        for (size_t i = 1; i <= order; ++i) filter[i] += reflection * shorter[order - i];
        error *= 1 - reflection * reflection;
    }
    return filter;
}

}  // namespace

NoiseShaper::NoiseShaper(double rate) {
    std::span<const Corner> curve = audible_curve;
    if (rate >= lowest_ultrasonic_rate) curve = ultrasonic_curve;
    const Series filter = prediction_error_filter(autocorrelation_of_inverse(curve, rate));
    std::reverse_copy(filter.begin() + 1, filter.end(), taps_.begin());
}

}  // namespace bitrender
