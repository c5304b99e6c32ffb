#include "jobs/measure/sacd_meter.hpp"

#include <numbers>

#include "base/math.hpp"
#include "dsp/spectral/fourier.hpp"
#include "dsp/spectral/spectrum.hpp"
#include "signal/bits.hpp"
#include "signal/rate.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

constexpr size_t settling_bits = dsd64_rate / 4, measured_bits = dsd64_rate * 14 / 10;
constexpr size_t spectrum_size = 4096;

uint64_t count_outside(ConstBitSpan bits, size_t windows) {
    uint64_t outside = 0;
    for (size_t at = 0; at < windows;) {
        const int count = std::popcount(read_bits(bits, at, sacd::window_bits));
        const int margin = std::min(count - sacd::fewest_ones, sacd::most_ones - count);
        if (margin < 0) ++outside;
        // Each step changes the count by at most 1, so as many windows as the margin are safe too.
        at += 1 + std::max(margin, 0);
    }
    return outside;
}

/// The share of power that passes a fifth-order Butterworth filter at each edge of the ultrasonic band.
double ultrasonic_weight(double hertz) {
    const auto warped = [](double frequency) { return std::tan(std::numbers::pi * frequency / dsd64_rate); };
    return 1 / (1 + math::pow(warped(sacd::ultrasonic_low_hz) / warped(hertz), 10)) /
           (1 + math::pow(warped(hertz) / warped(sacd::ultrasonic_high_hz), 10));
}

}  // namespace

SacdMeter::SacdMeter(const SignalFormat& bits)
    : unfinished_{bits}, joined_{bits}, start_{bits}, outside_(bits.channels) {}

void SacdMeter::add(const Buffer& block) {
    start_.append(block, 0, std::min(block.size(), settling_bits + measured_bits - start_.size()));

    std::swap(joined_, unfinished_);
    joined_.append(block);
    const size_t windows = joined_.size() - std::min(joined_.size(), sacd::window_bits - 1);
    for (size_t channel = 0; channel < outside_.size(); ++channel)
        outside_[channel] += count_outside(joined_.words(channel), windows);
    unfinished_.clear();
    unfinished_.append(joined_, windows, joined_.size() - windows);
}

std::optional<double> SacdMeter::ultrasonic_db(size_t channel) const {
    const size_t first = std::min(settling_bits, start_.size() / 4) / 64 * 64;
    if (first + spectrum_size > start_.size()) return {};
    PowerSpectrum spectrum{hann_window(spectrum_size)};
    std::vector<double> levels(spectrum_size);
    for (size_t at = first; at + spectrum_size <= start_.size(); at += spectrum_size / 2) {
        bits_to_levels(start_.words(channel).subspan(at / 64), levels);
        spectrum.add(levels);
    }
    const std::vector<double> power = spectrum.take();
    double passed = 0;
    for (size_t bin = 1; bin + 1 < power.size(); ++bin)
        passed += power[bin] * ultrasonic_weight(static_cast<double>(bin) * dsd64_rate / spectrum_size);
    return power_to_decibels(passed / (sacd::reference_level * sacd::reference_level));
}

}  // namespace bitrender
