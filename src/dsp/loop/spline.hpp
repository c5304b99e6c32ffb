// The fast modulator's input: a cubic B-spline, with one knot for every eight bits. The loop's matrices take
// the knots as they are, so PCM at the rate of the bits need not exist.
#pragma once

#include <span>
#include <vector>

#include "dsp/loop/loop_filter.hpp"

namespace bitrender::spline {

constexpr size_t bits_per_knot = 8;
/// Each bit lies between two knots, and depends on those and on their neighbours.
constexpr size_t knots_per_bit = 4;
/// One block of the modulator needs this many, starting with the one before its first bit.
constexpr size_t knots_per_block = loop_block / bits_per_knot + knots_per_bit - 1;

/// The weights of the four knots, for each of the eight bits between the middle two.
const std::array<std::array<double, bits_per_knot>, knots_per_bit>& weights();

/// The samples of one block.
void evaluate(const double* knots, double* samples);
/// The largest magnitude of one block, at its knots.
double peak_of_block(const double* knots);

/// Finds the knots of the spline that passes through PCM at an eighth of the bit rate. That takes a slight
/// treble boost.
class Fitter {
public:
    /// How far the input must run ahead of the end of a block, in samples.
    static constexpr size_t latency = 6;

    /// Returns the knots of every block that the input so far determines. The span is valid until the next
    /// call.
    std::span<const double> process(std::span<const double> input);

private:
    std::vector<double> window_ = std::vector<double>(4);  // silence before the start
    std::vector<double> blocks_;
};

}  // namespace bitrender::spline
