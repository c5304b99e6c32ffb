#pragma once

#include <bitrender/buffer.hpp>

namespace bitrender {

/// The two measures that an SACD's DSD64 is held to, after annex D of the Scarlet Book.
class SacdMeter {
public:
    explicit SacdMeter(const SignalFormat& bits);
    void add(const Buffer& block);

    /// How many runs of 28 bits, in the whole stream, hold fewer than 4 ones or more than 24.
    uint64_t windows_outside_limits(size_t channel) const { return outside_[channel]; }
    /// The noise from 40 to 100 kHz near the start, relative to a sine at 50 % modulation. Returns nothing if
    /// the sound is too short.
    std::optional<double> ultrasonic_db(size_t channel) const;

private:
    Buffer unfinished_;  // the bits at which no whole window starts yet
    Buffer joined_, start_;
    std::vector<uint64_t> outside_;
};

}  // namespace bitrender
