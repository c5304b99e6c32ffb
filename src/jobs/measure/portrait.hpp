#pragma once

#include "graph/plan/circuit.hpp"
#include "io/picture/trace.hpp"
#include "jobs/measure/meters.hpp"

namespace bitrender {

/// What a gallery needs of a sound: how loud it is, and a picture of a few cycles beside its spectrum.
class Portrait {
public:
    /// Adds itself to the circuit as a sink. The unit gives PCM, bits or words.
    Portrait(Circuit& circuit, size_t unit, const BuildContext& context);

    /// Call it once, when the circuit has run.
    std::string encode();
    /// The RMS level without DC, after encode(). Each moment counts by its power, so pauses do not lower it.
    double level_db() const;

private:
    void receive(const Buffer& block);
    void finish_window();
    Trace cycles() const;

    Rate rate_ = 0;
    size_t window_size_ = 0;
    Buffer window_;
    std::optional<SpectrumMeter> spectrum_;
    std::vector<double> loudest_;  // one channel of one window
    double loudest_energy_ = -1, energy_ = 0, weighted_power_ = 0;
};

}  // namespace bitrender
