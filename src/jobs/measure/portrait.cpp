#include "jobs/measure/portrait.hpp"

#include <algorithm>

#include "jobs/measure/spectrogram.hpp"

namespace bitrender {
namespace {

constexpr Rate highest_rate = 48'000;
constexpr double window_seconds = 0.4, longest_period = 0.05, usual_period = 0.005, spectrum_range_db = 100;
constexpr size_t cycles_shown = 3, fewest_samples = 48;

SampleRun run_of(std::span<const double> samples) {
    SampleRun run;
    for (const double sample : samples) run.join(SampleRun::of(sample));
    return run;
}

/// The shortest lag at which the sound nearly repeats, by the normalised difference of de Cheveigné and
/// Kawahara's YIN. Noise has none.
std::optional<size_t> period_of(std::span<const double> samples, size_t longest) {
    constexpr double close_match = 0.1, loose_match = 0.5;
    std::optional<size_t> best;
    double least = loose_match, total = 0;
    for (size_t lag = 1; lag < longest; ++lag) {
        double difference = 0;
        for (size_t i = 0; i < longest; ++i)
            difference += (samples[i] - samples[i + lag]) * (samples[i] - samples[i + lag]);
        total += difference;
        const double mismatch = total > 0 ? difference * static_cast<double>(lag) / total : 1;
        if (mismatch < least) {
            least = mismatch;
            best = lag;
        } else if (least < close_match) {
            break;
        }
    }
    return best;
}

}  // namespace

Portrait::Portrait(Circuit& circuit, size_t unit, const BuildContext& context) {
    rate_ = std::min(circuit.format(unit).rate, highest_rate);
    unit = add_decoder(circuit, unit, rate_, context);
    if (circuit.format(unit).rate != rate_)
        unit = circuit.add_node("resample", unit, Value{}.set("rate", rate_), context);
    window_size_ = std::max<size_t>(fewest_samples, samples_in(window_seconds, rate_));
    window_ = Buffer{circuit.format(unit)};
    spectrum_.emplace(circuit.format(unit));
    circuit.add_sink(unit, [this](const Buffer& block) { receive(block); });
}

void Portrait::receive(const Buffer& block) {
    for (size_t done = 0; done < block.size();) {
        const size_t count = std::min(block.size() - done, window_size_ - window_.size());
        window_.append(block, done, count);
        done += count;
        if (window_.size() == window_size_) finish_window();
    }
}

void Portrait::finish_window() {
    spectrum_->add(window_);
    double power = 0;
    for (size_t channel = 0; channel < window_.channels(); ++channel) {
        const std::span<const double> samples = window_.pcm(channel);
        const SampleRun run = run_of(samples);
        power += run.variance() / static_cast<double>(window_.channels());
        if (run.variance() * run.count <= loudest_energy_) continue;
        loudest_energy_ = run.variance() * run.count;
        loudest_.assign(samples.begin(), samples.end());
    }
    const double energy = power * static_cast<double>(window_.size());
    energy_ += energy;
    weighted_power_ += energy * power;
    window_.clear();
}

double Portrait::level_db() const {
    return power_to_decibels(energy_ > 0 ? weighted_power_ / energy_ : 0);
}

Trace Portrait::cycles() const {
    // The window may be the first, and a sound takes a moment to settle.
    std::span<const double> samples = std::span{loudest_}.subspan(loudest_.size() / 4);
    const size_t longest = std::min<size_t>(samples.size() / 2, samples_in(longest_period, rate_));
    const size_t period = period_of(samples, longest).value_or(samples_in(usual_period, rate_));
    const size_t count = std::min(samples.size(), std::max(fewest_samples, cycles_shown * period));

    const double mean = run_of(samples).mean();
    const auto starts = samples.first(samples.size() - count);
    const auto rise =
        std::ranges::adjacent_find(starts, [&](double a, double b) { return a <= mean && b > mean; });
    samples = samples.subspan(rise == starts.end() ? 0 : rise - starts.begin(), count);

    Trace trace{.time = time_axis(0, Duration{count, rate_}.seconds()),
                .channels = std::vector<std::vector<SampleRun>>(1),
                .full_scale = 0.01};
    for (const double sample : samples) {
        trace.channels[0].push_back(SampleRun::of(sample));
        trace.full_scale = std::max(trace.full_scale, 1.1 * std::abs(sample));
    }
    return trace;
}

std::string Portrait::encode() {
    finish_window();
    Chart spectrum = spectrum_->chart();
    spectrum.y.from = -spectrum_range_db;
    return encode_png(cycles(), spectrum);
}

}  // namespace bitrender
