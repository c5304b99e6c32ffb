#include "dsp/spectral/spectrum.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/math.hpp"
#include "dsp/resample/kaiser.hpp"

namespace bitrender {
namespace {

constexpr double measuring_beta = 38;
constexpr size_t lobe = 16;  // bins on either side of a tone under that window
constexpr double lowest_hertz = 20, highest_hertz = 20'000;
constexpr int harmonics = 10;

size_t bin_from(std::span<const double> power, double bin_hertz, double hertz) {
    return std::min(power.size(), static_cast<size_t>(std::ceil(hertz / bin_hertz)));
}

double sum_of(std::span<const double> power, size_t first, size_t end) {
    end = std::min(end, power.size());
    return first < end ? std::accumulate(power.data() + first, power.data() + end, 0.0) : 0;
}

}  // namespace

PowerSpectrum::PowerSpectrum(std::vector<double> window)
    : window_{std::move(window)},
      sum_(size() / 2 + 1),
      fourier_{size()},
      scale_{4 / (static_cast<double>(size()) *
                  std::inner_product(window_.begin(), window_.end(), window_.begin(), 0.0))} {}

PowerSpectrum PowerSpectrum::for_measuring(size_t size) {
    const KaiserWindow kaiser{measuring_beta};
    std::vector<double> window(size);
    for (size_t i = 0; 2 * i < size; ++i)
        window[i] = window[size - 1 - i] =
            kaiser(static_cast<double>(2 * i + 1) / static_cast<double>(size) - 1);
    return PowerSpectrum{std::move(window)};
}

void PowerSpectrum::add(std::span<const double> samples) {
    std::ranges::transform(samples, window_, fourier_.samples().begin(), std::multiplies{});
    fourier_.forward();
    std::ranges::transform(sum_, fourier_.bins(), sum_.begin(), [](double sum, std::complex<double> bin) {
        return sum + bin.real() * bin.real() + bin.imag() * bin.imag();
    });
    ++windows_;
}

std::vector<double> PowerSpectrum::take() {
    std::vector<double> power = std::exchange(sum_, std::vector<double>(sum_.size()));
    const double scale = scale_ / static_cast<double>(std::max<size_t>(1, std::exchange(windows_, 0)));
    for (double& bin : power) bin *= scale;
    return power;
}

double band_power(std::span<const double> power, double bin_hertz, double from_hertz, double to_hertz) {
    return sum_of(power, bin_from(power, bin_hertz, from_hertz), bin_from(power, bin_hertz, to_hertz));
}

double power_to_decibels(double power) {
    return math::to_decibels(std::max(power, 1e-40)) / 2;
}

ToneFigures measure_tone(std::span<const double> power, double bin_hertz, std::optional<double> tone_hertz) {
    const size_t first = std::max(lobe, bin_from(power, bin_hertz, lowest_hertz));
    const size_t end = bin_from(power, bin_hertz, highest_hertz);
    if (first >= end) return {};
    const size_t centre = tone_hertz ? std::llround(*tone_hertz / bin_hertz)
                                     : std::max_element(&power[first], power.data() + end) - power.data();
    const size_t low = centre - std::min(centre, lobe);
    const size_t high = std::min(centre + lobe + 1, power.size());
    const double tone = sum_of(power, low, high);
    // Taking the tone from the total would leave only rounding.
    const double noise = sum_of(power, first, std::min(low, end)) + sum_of(power, std::max(high, first), end);
    double moment = 0;
    for (size_t bin = low; bin < high; ++bin) moment += static_cast<double>(bin) * power[bin];
    const double place = tone > 0 ? moment / tone : 0;
    double distortion = 0;
    if (place > lobe) {  // the harmonics of a lower tone overlap
        for (int k = 2; k <= harmonics; ++k) {
            const auto bin = static_cast<size_t>(std::llround(k * place));
            if (bin < end) distortion += sum_of(power, bin - lobe, bin + lobe + 1);
        }
    }
    const double level = power_to_decibels(tone);
    return {.hertz = place * bin_hertz,
            .amplitude = std::sqrt(tone),
            .sinad_db = level - power_to_decibels(noise),
            .thd_db = power_to_decibels(distortion) - level,
            .noise_db = power_to_decibels(noise)};
}

}  // namespace bitrender
