// The meters of "bitrender analyze". Each takes a stream block by block, in bounded memory.
#pragma once

#include <bitrender/buffer.hpp>
#include <bitrender/value.hpp>

#include "dsp/resample/resampler.hpp"
#include "dsp/resample/true_peak.hpp"
#include "dsp/spectral/spectrum.hpp"
#include "io/picture/picture.hpp"

namespace bitrender {

struct Levels {
    double peak = 0, true_peak = 0;
    double sum = 0, sum_of_squares = 0, count = 0;

    void add(double sample);
    void join(const Levels& other);
    double mean() const { return count > 0 ? sum / count : 0; }
    double rms() const;
};

/// Measures peak, true peak (oversampled 8 times), RMS and DC of each channel.
class LevelMeter {
public:
    explicit LevelMeter(const SignalFormat& pcm);
    void add(const Buffer& block);
    Levels of(size_t channel) const { return levels_[channel]; }

private:
    std::vector<Levels> levels_;
    std::vector<TruePeakMeter> true_peaks_;
};

/// Measures a test tone, its distortion and the noise up to 100 kHz, in one long window near the start.
class NoiseMeter {
public:
    explicit NoiseMeter(const SignalFormat& signal);
    void add(const Buffer& block);
    /// Empty if the sound is too short.
    Value::Object figures(size_t channel, std::optional<double> tone_hz) const;

private:
    SignalFormat signal_;
    Rate rate_;
    std::vector<Resampler> resamplers_;
    std::vector<std::vector<double>> samples_;
};

/// Averages the spectrum of up to four channels over the first seconds, at their full rate.
class SpectrumMeter {
public:
    explicit SpectrumMeter(const SignalFormat& signal);
    void add(const Buffer& block);
    Chart chart();

private:
    Rate rate_;
    std::vector<PowerSpectrum> spectra_;
    std::vector<std::vector<double>> waiting_;
    size_t windows_ = 0;
};

}  // namespace bitrender
