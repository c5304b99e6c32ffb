#include "jobs/measure/sacd_meter.hpp"

#include <numbers>
#include <numeric>

#include "base/math.hpp"
#include "signal/bits.hpp"
#include "signal/rate.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

constexpr size_t spectrum_size = 1024, hop = spectrum_size / 2;
constexpr double hops_per_second = static_cast<double>(UltrasonicMeter::rate) / hop;
constexpr auto settling_hops = static_cast<size_t>(0.25 * hops_per_second);
constexpr auto measured_hops = static_cast<size_t>(1.4 * hops_per_second);

void count_outside(ConstBitSpan bits, size_t windows, Position first_window, WindowMeter::Result& result) {
    for (size_t at = 0; at < windows;) {
        const int count = std::popcount(read_bits(bits, at, sacd::window_bits));
        const int margin = std::min(count - sacd::fewest_ones, sacd::most_ones - count);
        if (margin < 0 && result.outside++ == 0)
            result.first_seconds = Duration{first_window + at, dsd64_rate}.seconds();
        // Each step changes the count by at most 1, so as many windows as the margin are safe too.
        at += 1 + std::max(margin, 0);
    }
}

/// The share of power that passes a fifth-order Butterworth filter at each edge of the ultrasonic band.
double ultrasonic_weight(double hertz) {
    const auto warped = [](double frequency) { return std::tan(std::numbers::pi * frequency / dsd64_rate); };
    return 1 / (1 + math::pow(warped(sacd::ultrasonic_low_hz) / warped(hertz), 10)) /
           (1 + math::pow(warped(hertz) / warped(sacd::ultrasonic_high_hz), 10));
}

}  // namespace

WindowMeter::WindowMeter(const SignalFormat& bits)
    : unfinished_{bits}, joined_{bits}, results_(bits.channels) {}

void WindowMeter::add(const Buffer& block) {
    std::swap(joined_, unfinished_);
    joined_.append(block);
    const size_t windows = joined_.size() - std::min(joined_.size(), sacd::window_bits - 1);
    for (size_t channel = 0; channel < results_.size(); ++channel)
        count_outside(joined_.words(channel), windows, windows_, results_[channel]);
    windows_ += windows;
    unfinished_.clear();
    unfinished_.append(joined_, windows, joined_.size() - windows);
}

UltrasonicMeter::UltrasonicMeter(size_t channels)
    : spectrum_{hann_window(spectrum_size)}, weights_(spectrum_size / 2), channels_(channels) {
    for (size_t bin = 1; bin < weights_.size(); ++bin)
        weights_[bin] = ultrasonic_weight(static_cast<double>(bin) * rate / spectrum_size) /
                        (sacd::reference_level * sacd::reference_level);
}

void UltrasonicMeter::add(const Buffer& block) {
    for (size_t number = 0; number < channels_.size(); ++number) {
        std::vector<double>& waiting = channels_[number].waiting;
        waiting.insert(waiting.end(), block.pcm(number).begin(), block.pcm(number).end());
        size_t done = 0;
        for (; done + spectrum_size <= waiting.size(); done += hop)
            add_window(std::span{waiting}.subspan(done, spectrum_size), channels_[number]);
        waiting.erase(waiting.begin(), waiting.begin() + static_cast<ptrdiff_t>(done));
    }
}

void UltrasonicMeter::add_window(std::span<const double> samples, Channel& channel) {
    constexpr double smoothing = dsd64_rate / hops_per_second / sacd::ultrasonic_smoothing_bits;
    spectrum_.add(samples);
    const double power = std::inner_product(weights_.begin(), weights_.end(), spectrum_.take().begin(), 0.0);
    if (++channel.windows <= settling_hops + measured_hops) channel.first_powers.push_back(power);
    channel.smoothed += smoothing * (power - channel.smoothed);
    if (channel.smoothed <= channel.highest) return;
    channel.highest = channel.smoothed;
    if (!channel.first_above_limit_seconds && power_to_decibels(channel.highest) > sacd::ultrasonic_limit_db)
        channel.first_above_limit_seconds = static_cast<double>(channel.windows) / hops_per_second;
}

std::optional<UltrasonicMeter::Result> UltrasonicMeter::of(size_t channel) const {
    const Channel& own = channels_[channel];
    if (own.windows == 0) return {};
    const auto settled =
        std::span{own.first_powers}.subspan(std::min(settling_hops, own.first_powers.size() / 4));
    return Result{.near_start_db = power_to_decibels(std::accumulate(settled.begin(), settled.end(), 0.0) /
                                                     static_cast<double>(settled.size())),
                  .highest_db = power_to_decibels(own.highest),
                  .first_above_limit_seconds = own.first_above_limit_seconds};
}

}  // namespace bitrender
