// Pictures of a sound's samples over time.
#pragma once

#include <limits>

#include "io/picture/picture.hpp"

namespace bitrender {

/// What a run of neighbouring samples holds.
struct SampleRun {
    double lowest = std::numeric_limits<double>::max(), highest = std::numeric_limits<double>::lowest();
    double sum = 0, sum_of_squares = 0, count = 0;

    static SampleRun of(double sample) { return {sample, sample, sample, sample * sample, 1}; }
    void join(const SampleRun& other);
    double mean() const { return count > 0 ? sum / count : 0; }
    /// The power, without that of the mean.
    double variance() const;
};

struct Trace {
    Axis time;
    std::vector<std::vector<SampleRun>> channels;  ///< runs of equal length, but for the last
    bool is_bits = false;                          ///< each run is one bit, as 1 or -1
    double full_scale = 1;                         ///< the level axis reaches this far, or to the peak
};

/// One lane to a channel, the first at the top.
std::string encode_png(const Trace& trace);
/// Side by side.
std::string encode_png(const Trace& trace, const Chart& chart);

}  // namespace bitrender
