#include "dsp/synth/wavetable.hpp"

#include "base/math.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

using Harmonics = std::vector<Wavetable::Harmonic>;

Harmonics unit_circle(size_t points) {
    Harmonics circle(points);
    for (size_t i = 0; i < points; ++i) {
        const double angle = static_cast<double>(i) / static_cast<double>(points);
        circle[i] = {math::sin_cycles(angle), math::cos_cycles(angle)};
    }
    return circle;
}

/// An inverse FFT of our own: FFTW's last bits differ between processors, and oscillators feed modulators.
std::vector<double> synthesise(std::span<const Wavetable::Harmonic> harmonics, size_t size) {
    std::vector<double> real(size);
    std::vector<double> imaginary(size);
    for (size_t k = 1; k <= harmonics.size(); ++k) {
        const size_t place = mirror(k, std::countr_zero(size));
        real[place] = harmonics[k - 1].cosine;
        imaginary[place] = -harmonics[k - 1].sine;
    }
    const Harmonics circle = unit_circle(size);
    for (size_t half = 1; half < size; half *= 2) {
        for (size_t butterfly = 0; butterfly < size / 2; ++butterfly) {
            const size_t low = 2 * butterfly - butterfly % half;
            const auto [sine, cosine] = circle[low % half * (size / (2 * half))];
            const size_t high = low + half;
            const double turned_real = real[high] * cosine - imaginary[high] * sine;
            const double turned_imaginary = real[high] * sine + imaginary[high] * cosine;
            real[high] = real[low] - turned_real;
            imaginary[high] = imaginary[low] - turned_imaginary;
            real[low] += turned_real;
            imaginary[low] += turned_imaginary;
        }
    }
    return real;
}

std::shared_ptr<const Wavetable> series(double (*amplitude)(int)) {
    Harmonics harmonics(Wavetable::most_harmonics);
    for (size_t i = 0; i < harmonics.size(); ++i) harmonics[i].sine = amplitude(static_cast<int>(i) + 1);
    return std::make_shared<Wavetable>(std::move(harmonics));
}

}  // namespace

Cycle::Cycle(const std::vector<double>& samples)
    : samples_{samples.back()}, index_bits_{std::countr_zero(samples.size())} {
    samples_.insert(samples_.end(), samples.begin(), samples.end());
    samples_.insert(samples_.end(), samples.begin(), samples.begin() + 2);
    for (const double sample : samples) peak_ = std::max(peak_, std::abs(sample));
}

std::shared_ptr<const Wavetable> Wavetable::of_samples(std::span<const double> cycle) {
    const size_t size = cycle.size();
    const Harmonics circle = unit_circle(size);
    Harmonics harmonics(std::min(most_harmonics, size / 2));
    for (size_t k = 1; k <= harmonics.size(); ++k) {
        const double scale = (2 * k == size ? 1.0 : 2.0) / static_cast<double>(size);
        size_t angle = 0;  // k * i, modulo the size
        for (size_t i = 0; i < size; ++i) {
            harmonics[k - 1].sine += scale * cycle[i] * circle[angle].sine;
            harmonics[k - 1].cosine += scale * cycle[i] * circle[angle].cosine;
            angle += k;
            if (angle >= size) angle -= size;
        }
    }
    return std::make_shared<Wavetable>(std::move(harmonics));
}

std::shared_ptr<const Wavetable> Wavetable::triangle() {
    static const auto table =
        series([](int k) { return k % 2 * (2 - k % 4) * 8 / (math::pi * math::pi * k * k); });
    return table;
}

std::shared_ptr<const Wavetable> Wavetable::saw() {
    static const auto table = series([](int k) { return (k % 2 == 1 ? 2 : -2) / (math::pi * k); });
    return table;
}

std::shared_ptr<const Wavetable> Wavetable::square() {
    static const auto table = series([](int k) { return k % 2 * 4 / (math::pi * k); });
    return table;
}

size_t Wavetable::harmonics_at(double cycles_per_sample) const {
    const double room = 0.5 / std::abs(cycles_per_sample);
    if (room > static_cast<double>(harmonics_.size())) return harmonics_.size();
    const auto count = static_cast<size_t>(std::max(std::ceil(room), 1.0)) - 1;
    // Rounding down by up to 3 % keeps a sweep from needing thousands of tables.
    return count & ~ones(std::bit_width(count / 64));
}

const Cycle& Wavetable::cycle(size_t harmonics) const {
    const std::lock_guard lock{mutex_};
    if (const auto found = cycles_.find(harmonics); found != cycles_.end()) return found->second;
    const size_t size = std::bit_ceil(std::max<size_t>(4096, 16 * harmonics));
    return cycles_.emplace(harmonics, synthesise(std::span{harmonics_}.first(harmonics), size)).first->second;
}

}  // namespace bitrender
