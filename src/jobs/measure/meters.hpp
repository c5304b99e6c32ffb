// What "analyze" measures with. Each takes a stream block by block, in bounded memory.
#pragma once

#include <bitrender/buffer.hpp>
#include <bitrender/value.hpp>

#include "dsp/resample/resampler.hpp"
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

class LevelMeter {
public:
    explicit LevelMeter(const SignalFormat& pcm);
    void add(const Buffer& block);
    Levels of(size_t channel) const { return levels_[channel]; }

private:
    std::vector<Levels> levels_;
    std::vector<Resampler> upsamplers_;
    size_t unsettled_;  // upsampled samples that still ring from the start
};

/// One long window near the start, at a rate that holds everything up to 100 kHz.
class NoiseMeter {
public:
    explicit NoiseMeter(const SignalFormat& signal);
    void add(const Buffer& block);
    /// Nothing if the sound is too short.
    Value::Object figures(size_t channel, std::optional<double> tone_hz) const;

private:
    SignalFormat signal_;
    Rate rate_;
    std::vector<Resampler> resamplers_;
    std::vector<std::vector<double>> samples_;
};

/// The mean spectrum of the first channels at their full rate, over the first seconds.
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
