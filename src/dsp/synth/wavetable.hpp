#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "dsp/synth/sine.hpp"

namespace bitrender {

/// One cycle of a wave, finely sampled.
class Cycle {
public:
    /// The number of samples must be a power of two.
    explicit Cycle(const std::vector<double>& samples);

    double peak() const { return peak_; }
    /// A cubic between the four nearest samples.
    double operator()(Phase phase) const {
        const double* y = &samples_[phase >> (64 - index_bits_)];
        const double t = to_cycles(phase << index_bits_);
        return y[1] +
               0.5 * t *
                   (y[2] - y[0] +
                    t * (2 * y[0] - 5 * y[1] + 4 * y[2] - y[3] + t * (3 * (y[1] - y[2]) + y[3] - y[0])));
    }

private:
    std::vector<double> samples_;  // with one before the start and two past the end
    int index_bits_;
    double peak_ = 0;
};

/// A wave given by its harmonics, which can be played at any pitch without aliasing.
class Wavetable {
public:
    static constexpr size_t most_harmonics = 2048;

    struct Harmonic {
        double sine = 0, cosine = 0;
    };

    /// The first is the fundamental.
    explicit Wavetable(std::vector<Harmonic> harmonics) : harmonics_{std::move(harmonics)} {}
    /// From one cycle of any length. Its DC offset is removed.
    static std::shared_ptr<const Wavetable> of_samples(std::span<const double> cycle);
    /// All three start at 0 and rise, as a sine does.
    static std::shared_ptr<const Wavetable> triangle();
    static std::shared_ptr<const Wavetable> saw();
    static std::shared_ptr<const Wavetable> square();

    /// How many harmonics to play at this pitch: all below half the rate, or nearly all if there are more
    /// than 64.
    size_t harmonics_at(double cycles_per_sample) const;
    /// Made on first use, by any thread. It lasts as long as the wavetable.
    const Cycle& cycle(size_t harmonics) const;

private:
    std::vector<Harmonic> harmonics_;
    mutable std::mutex mutex_;
    mutable std::map<size_t, Cycle> cycles_;
};

}  // namespace bitrender
