// The levels that an SACD's DSD64 must keep to, after annex D of the Scarlet Book. A level is a modulation
// depth: at 1 every bit is a one, and at 0 half of them are.
#pragma once

#include <cstddef>

namespace bitrender::sacd {

/// SACD's 0 dB is a sine at 50 % modulation, and PCM's full scale is converted to it.
constexpr double reference_level = 0.5;

/// Short peaks may reach +3.1 dB over the reference level: 71.4 % modulation.
constexpr double peak_limit = 0.7145;

/// Where the modulator's limiter sets in: just over `peak_limit`, so that it leaves legal peaks alone.
constexpr double limiter_ceiling = 0.72;

/// A quick check of `peak_limit` without a filter counts bits in groups of 128: 45 microseconds of DSD64,
/// over which the shaped noise averages out. The swing is the difference between the ones and the zeros.
constexpr size_t swing_bits = 128;
/// 71.4 % of `swing_bits` is 91. The rest allows for the few bits by which such a short count can be off.
constexpr int swing_limit = 98;

/// The peak limit as a rule on the bits themselves: any 28 consecutive bits hold 4 to 24 ones, and
/// (24 - 4) / 28 is 71.4 %.
constexpr size_t window_bits = 28;
constexpr int fewest_ones = 4;
constexpr int most_ones = 24;

/// The noise counts in such a window too. So this, +2.5 dB, is the highest level that a modulator can keep up
/// within the rule.
constexpr double peak_within_windows = 0.6668;
constexpr double ceiling_within_windows = peak_within_windows * limiter_ceiling / peak_limit;

/// Shaped noise can strain amplifiers and tweeters, so its level between these two frequencies should stay
/// below `ultrasonic_limit_db`, where 0 dB is a sine at the reference level.
constexpr double ultrasonic_low_hz = 40e3;
constexpr double ultrasonic_high_hz = 100e3;
constexpr double ultrasonic_limit_db = -20;
/// That level is smoothed, with a time constant of so many bits.
constexpr size_t ultrasonic_smoothing_bits = 1 << 19;

}  // namespace bitrender::sacd
