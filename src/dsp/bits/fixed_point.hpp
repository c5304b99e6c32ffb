#pragma once

#include "base/math.hpp"
#include "signal/bits.hpp"

namespace bitrender {

/// PCM as two's complement of 1 to 48 bits, scaled as in a sound file. Words are sign-extended to 64 bits.
/// Both directions use the bit pattern of a biased double, because that vectorises and a cast does not.
class FixedPoint {
public:
    explicit FixedPoint(unsigned width)
        : sign_{uint64_t{1} << (width - 1)}, scale_{static_cast<double>(sign_)}, step_{1 / scale_} {}

    /// Saturates, so that +1.0 does not wrap.
    uint64_t encode(double sample) const {
        return std::bit_cast<uint64_t>(std::min(std::max(sample * scale_, -scale_), scale_ - 1) +
                                       math::rounding_bias) -
               bias;
    }
    /// Reads only the bits of the width.
    double decode(uint64_t word) const {
        return (std::bit_cast<double>(((word + sign_) & (2 * sign_ - 1)) - sign_ + bias) -
                math::rounding_bias) *
               step_;
    }
    /// The same for many samples.
    void encode(std::span<const double> samples, uint64_t* words) const;
    void decode(std::span<const uint64_t> words, double* samples) const;
    /// Turns two's complement into offset binary and back.
    uint64_t sign_bit() const { return sign_; }
    double step() const { return step_; }

private:
    static constexpr uint64_t bias = std::bit_cast<uint64_t>(math::rounding_bias);
    uint64_t sign_;
    double scale_, step_;
};

}  // namespace bitrender
