// Power spectra, scaled so that the bins of a sine of amplitude 1 add up to 1.
#pragma once

#include <optional>

#include "dsp/spectral/fourier.hpp"

namespace bitrender {

/// Averages the spectra of successive windows of a signal.
class PowerSpectrum {
public:
    explicit PowerSpectrum(std::vector<double> window);
    /// With side lobes far enough down to show the 250 dB of a DSD256 modulator.
    static PowerSpectrum for_measuring(size_t size);

    size_t size() const { return window_.size(); }
    void add(std::span<const double> samples);
    /// The mean since the last call.
    std::vector<double> take();

private:
    std::vector<double> window_, sum_;
    Fourier fourier_;
    double scale_;
    size_t windows_ = 0;
};

/// The figures of a test tone, from a spectrum for_measuring().
struct ToneFigures {
    double hertz = 0, amplitude = 0;
    double sinad_db = 0, thd_db = 0;
    double noise_db = 0;  ///< the rest of 20 Hz to 20 kHz, relative to a sine of amplitude 1
};

/// Measures the tone at `tone_hertz`, or else the strongest one in the audio band.
ToneFigures measure_tone(std::span<const double> power, double bin_hertz, std::optional<double> tone_hertz);
double band_power(std::span<const double> power, double bin_hertz, double from_hertz, double to_hertz);
/// Silence reads as -400 dB, which JSON can hold.
double power_to_decibels(double power);

}  // namespace bitrender
