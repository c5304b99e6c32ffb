#pragma once

#include <cstdint>
#include <span>

#include "dsp/resample/kaiser.hpp"
#include "dsp/vector/simd.hpp"

namespace bitrender {

/// The first stage of the 1-bit decoder: a low-pass that makes one output from every 1, 2 or 4 bytes.
///
/// A byte has only 256 values, so its contribution to the 16 outputs that it affects is one row of a table.
/// Filtering is then adding up rows, with no multiplication.
class ByteFilter {
public:
    /// The filter's length, in outputs.
    static constexpr size_t reach = 16;
    /// The width of its transition band, as a fraction of the output rate.
    static constexpr double transition = 0.72;

    /// `stop` is the stop-band edge, in cycles per bit.
    ByteFilter(size_t bytes_per_output, double stop);

    size_t bytes_per_output() const { return bytes_per_output_; }
    /// The weight of each bit of a window, earliest first.
    const std::vector<double>& weights() const { return weights_; }

    /// Output i is the window of `reach` groups of bytes that starts at group i. The earliest bit is lowest.
    void run(const uint8_t* bytes, std::span<double> output) const;

private:
    size_t bytes_per_output_;
    std::vector<double> weights_;
    simd::Vector<double> rows_;  // [place of the byte in its group][its value][output, earliest first]
};

}  // namespace bitrender
