#pragma once

#include "graph/plan/circuit.hpp"
#include "io/picture/trace.hpp"
#include "jobs/common/excerpt.hpp"

namespace bitrender {

/// Draws a sound's samples over time, in bounded memory. A short stretch of bits is drawn bit by bit, and a
/// longer one decoded.
class Waveform {
public:
    /// Adds itself to the circuit as a sink. Throws if the unit gives frames.
    Waveform(Circuit& circuit, size_t unit, const BuildContext& context, const Excerpt& excerpt = {});

    /// `start` is the time at the picture's left edge, in seconds.
    std::string encode(double start) const;

private:
    void add_bits(const Buffer& block);
    void add_samples(const Buffer& block);

    Duration bit_count_, sample_count_;
    std::vector<std::vector<SampleRun>> bits_, runs_;
    Position run_length_ = 1;
};

}  // namespace bitrender
