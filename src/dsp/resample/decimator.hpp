#pragma once

#include <optional>

#include "dsp/resample/byte_filter.hpp"
#include "dsp/resample/resampler.hpp"
#include "signal/bits.hpp"

namespace bitrender {

/// Turns bits into PCM at any rate, at unity gain and with no delay.
///
/// No bits are invented beyond the ends, since any guess clicks. The first stage runs only where all its
/// bits exist, and its output is continued outward by prediction. Copies share the tables.
class Decimator {
public:
    struct Spec {
        Rate bit_rate, pcm_rate;
        double cutoff;  ///< where the response is 6 dB down, unless the PCM rate requires a lower cut-off

        /// How far the input must run ahead of the output, in seconds.
        double latency() const;
    };

    /// A cut-off below the rise of the modulator's noise at this rate.
    static double default_cutoff(Rate bit_rate);

    explicit Decimator(const Spec& spec);

    /// Appends every output that the bits so far determine.
    void process(ConstBitSpan bits, size_t count, std::vector<double>& output);
    /// After the last bit: appends more output each time, as if `count` more bits had come.
    void flush(size_t count, std::vector<double>& output);

private:
    void feed(std::span<const double> samples, std::vector<double>& output);
    void start(std::vector<double>& output);
    void resample(std::span<const double> samples, std::vector<double>& output);
    double mean_of_waiting_bits() const;

    size_t group_bits_;  // bits per output of the first stage; 1 if there is no such stage
    std::shared_ptr<const ByteFilter> first_stage_;
    Resampler resampler_;
    size_t margin_;  // samples that the resampler reads beyond each end
    std::vector<uint64_t> waiting_, spare_;
    size_t waiting_bits_ = 0;
    std::vector<double> filtered_;
    std::vector<double> recent_;  // what a prediction is fitted to
    bool started_ = false, ended_ = false;
};

}  // namespace bitrender
