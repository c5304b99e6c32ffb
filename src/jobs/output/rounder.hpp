#pragma once

#include <bitrender/processor.hpp>

#include "dsp/encode/requantiser.hpp"
#include "jobs/output/output_spec.hpp"

namespace bitrender {

/// Rounds every channel of PCM to an integer depth, and keeps track of the peak and of clipping.
class Rounder {
public:
    Rounder(const SignalFormat& signal, Depth depth, Dither dither);

    /// Rounds all or part of a block's sound, on that block's threads. The result lasts until the next call.
    const Buffer& round(const Buffer& sound, const Block& block);
    /// Moves the dither on over sound that is not written, and whose clipping therefore does not count.
    void skip(const Buffer& sound, const Block& block);
    /// Takes a block's peak into account without rounding it.
    void measure(const Buffer& block);

    /// The highest magnitude so far, before rounding. Full scale is 1.
    double peak() const;
    uint64_t clipped_samples() const;
    void warn_of_clipping(Notices& notices) const;

private:
    std::vector<Requantiser> channels_;
    Buffer rounded_;
    uint64_t clipped_unwritten_ = 0;
};

}  // namespace bitrender
