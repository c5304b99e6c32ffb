// The two measures that an SACD's DSD64 is held to, after annex D of the Scarlet Book.
#pragma once

#include <bitrender/buffer.hpp>

#include "dsp/spectral/spectrum.hpp"

namespace bitrender {

/// Counts the runs of 28 bits that hold fewer than 4 ones or more than 24.
class WindowMeter {
public:
    struct Result {
        uint64_t outside = 0;
        std::optional<double> first_seconds;
    };

    explicit WindowMeter(const SignalFormat& bits);
    void add(const Buffer& block);
    const Result& of(size_t channel) const { return results_[channel]; }

private:
    Buffer unfinished_;  // the bits at which no whole window starts yet
    Buffer joined_;
    Position windows_ = 0;
    std::vector<Result> results_;
};

/// Measures the level from 40 to 100 kHz, in dB relative to a sine at 50 % modulation.
class UltrasonicMeter {
public:
    /// It takes the bits as PCM at this rate, decoded with this cutoff.
    static constexpr Rate rate = 705'600;
    static constexpr double cutoff_hz = 300e3;

    struct Result {
        double near_start_db;  ///< the mean of 1.4 s
        double highest_db;     ///< of the smoothed level, in the whole stream
        std::optional<double> first_above_limit_seconds;
    };

    explicit UltrasonicMeter(size_t channels);
    void add(const Buffer& block);
    /// Nothing if the sound is too short.
    std::optional<Result> of(size_t channel) const;

private:
    struct Channel {
        std::vector<double> waiting;
        std::vector<double> first_powers;  ///< one for each window near the start
        uint64_t windows = 0;
        double smoothed = 0, highest = 0;
        std::optional<double> first_above_limit_seconds;
    };

    void add_window(std::span<const double> samples, Channel& channel);

    PowerSpectrum spectrum_;
    std::vector<double> weights_;
    std::vector<Channel> channels_;
};

}  // namespace bitrender
