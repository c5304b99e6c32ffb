#include "jobs/measure/meters.hpp"

#include <algorithm>

#include "base/math.hpp"
#include "signal/bits.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

constexpr double settling_seconds = 0.25, window_seconds = 1.4;
constexpr Rate metering_rate = 352'800;
constexpr size_t most_windows = 256, most_lines = 4;

std::vector<double> levels_of(const Buffer& block, size_t channel) {
    if (block.kind() == Kind::pcm) return {block.pcm(channel).begin(), block.pcm(channel).end()};
    std::vector<double> levels(block.size());
    bits_to_levels(block.words(channel), levels);
    return levels;
}

}  // namespace

void Levels::add(double sample) {
    peak = std::max(peak, std::abs(sample));
    sum += sample;
    sum_of_squares += sample * sample;
    ++count;
}

void Levels::join(const Levels& other) {
    peak = std::max(peak, other.peak);
    true_peak = std::max(true_peak, other.true_peak);
    sum += other.sum;
    sum_of_squares += other.sum_of_squares;
    count += other.count;
}

double Levels::rms() const {
    return count > 0 ? std::sqrt(sum_of_squares / count) : 0;
}

LevelMeter::LevelMeter(const SignalFormat& pcm)
    : levels_(pcm.channels), true_peaks_(pcm.channels, TruePeakMeter{pcm.rate}) {}

void LevelMeter::add(const Buffer& block) {
    for (size_t channel = 0; channel < levels_.size(); ++channel) {
        Levels levels = levels_[channel];  // a copy stays in registers
        for (const double sample : block.pcm(channel)) levels.add(sample);
        true_peaks_[channel].add(block.pcm(channel));
        levels.true_peak = true_peaks_[channel].peak();
        levels_[channel] = levels;
    }
}

NoiseMeter::NoiseMeter(const SignalFormat& signal)
    : signal_{signal},
      rate_{signal.rate > 2 * metering_rate ? metering_rate : signal.rate},
      samples_(signal.channels) {
    // The filter must be cleaner than the cleanest stream that it is to measure.
    if (rate_ != signal.rate)
        resamplers_.assign(signal.channels,
                           Resampler{{signal.rate, rate_, {100'000, metering_rate / 2.0}, 290}});
}

void NoiseMeter::add(const Buffer& block) {
    if (samples_.back().size() >= samples_in(settling_seconds + window_seconds, rate_)) return;
    for (size_t channel = 0; channel < samples_.size(); ++channel) {
        const std::vector<double> levels = levels_of(block, channel);
        const std::span<const double> fresh =
            resamplers_.empty() ? levels : resamplers_[channel].process(levels);
        samples_[channel].insert(samples_[channel].end(), fresh.begin(), fresh.end());
    }
}

Value::Object NoiseMeter::figures(size_t channel, std::optional<double> tone_hz) const {
    std::span<const double> samples = samples_[channel];
    samples = samples.subspan(std::min<size_t>(samples_in(settling_seconds, rate_), samples.size() / 4));
    samples = samples.first(std::min<size_t>(samples.size(), samples_in(window_seconds, rate_)));
    if (samples.size() < 256) return {};
    PowerSpectrum spectrum = PowerSpectrum::for_measuring(samples.size());
    spectrum.add(samples);
    const std::vector<double> power = spectrum.take();
    const double bin_hertz = static_cast<double>(rate_) / static_cast<double>(samples.size());
    const ToneFigures tone = measure_tone(power, bin_hertz, tone_hz);
    Value::Object figures{{"tone_hz", tone.hertz},
                          {"amplitude", tone.amplitude},
                          {"sinad_db", tone.sinad_db},
                          {"thd_db", tone.thd_db},
                          {"noise_20_20k_db", tone.noise_db}};
    if (signal_.kind == Kind::bits || rate_ >= 100'000)
        figures.push_back({"noise_20k_50k_db", power_to_decibels(band_power(power, bin_hertz, 20e3, 50e3))});
    if (signal_.kind == Kind::bits || rate_ >= 200'000)
        figures.push_back(
            {"noise_50k_100k_db", power_to_decibels(band_power(power, bin_hertz, 50e3, 100e3))});
    return figures;
}

SpectrumMeter::SpectrumMeter(const SignalFormat& signal)
    : rate_{signal.rate},
      spectra_(std::min(signal.channels, most_lines), PowerSpectrum::for_measuring(std::clamp<size_t>(
                                                          std::bit_ceil(signal.rate / 3), 256, 1 << 21))),
      waiting_(spectra_.size()) {}

void SpectrumMeter::add(const Buffer& block) {
    const size_t size = spectra_[0].size();
    if (windows_ * size >= std::min<size_t>(most_windows * size, 1 << 26)) return;
    for (size_t channel = 0; channel < spectra_.size(); ++channel) {
        const std::vector<double> levels = levels_of(block, channel);
        waiting_[channel].insert(waiting_[channel].end(), levels.begin(), levels.end());
    }
    // The window function gives weight only to its middle, so the windows overlap by three quarters.
    for (; waiting_[0].size() >= size; ++windows_) {
        for (size_t channel = 0; channel < spectra_.size(); ++channel) {
            spectra_[channel].add(std::span{waiting_[channel]}.first(size));
            waiting_[channel].erase(waiting_[channel].begin(),
                                    waiting_[channel].begin() + static_cast<ptrdiff_t>(size / 4));
        }
    }
}

Chart SpectrumMeter::chart() {
    // The window spreads a sine over this many bins. Scaled by it, the highest bin shows the sine's level.
    constexpr double noise_bandwidth = 3.5;
    const double half_rate = static_cast<double>(rate_) / 2;
    Chart chart{.x = {.label = "frequency (Hz)",
                      .from = std::min(20.0, half_rate / 100),
                      .to = half_rate,
                      .is_logarithmic = true},
                .y = {.label = "level (dB)", .from = -120, .to = 0}};
    for (size_t channel = 0; channel < spectra_.size(); ++channel) {
        if (windows_ == 0) {
            waiting_[channel].resize(std::max<size_t>(waiting_[channel].size(), 16));
            spectra_[channel] = PowerSpectrum::for_measuring(waiting_[channel].size());
            spectra_[channel].add(waiting_[channel]);
        }
        const std::vector<double> power = spectra_[channel].take();
        const auto bin_at = [&](size_t column) {
            const double hertz = chart.x.from * math::pow(half_rate / chart.x.from,
                                                          static_cast<double>(column) / Chart::columns);
            return &power[std::min(power.size() - 1, static_cast<size_t>(hertz / half_rate *
                                                                         static_cast<double>(power.size())))];
        };
        std::vector<double>& line = chart.lines.emplace_back();
        for (size_t column = 0; column < Chart::columns; ++column) {
            line.push_back(power_to_decibels(
                noise_bandwidth *
                *std::max_element(bin_at(column), std::max(bin_at(column) + 1, bin_at(column + 1)))));
        }
        chart.y.from = std::clamp(20 * std::floor(std::ranges::min(line) / 20), -320.0, chart.y.from);
    }
    return chart;
}

}  // namespace bitrender
