// The inner loop of the quick search: 32 samples for 16 candidates, in small integers.
//
// The loop filter is linear. So a candidate's drive is what its ancestor's would be if no bits were fed back,
// plus a term for each four bits that it has chosen since. Each is a look-up in a table of 16, which one
// instruction does for all candidates. The terms grow large, but a healthy drive is small, so they are added
// modulo 16.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace bitrender {

constexpr size_t quick_candidates = 16;
/// The samples that are searched between two exact states.
constexpr size_t leg_samples = 32;
constexpr size_t leg_nibbles = leg_samples / 4;

/// One byte for each candidate, or for each value of four bits.
using Bytes16 = std::array<uint8_t, 16>;

/// Sixteen terms of a drive. The fine parts of a whole sum fit in a byte, so nothing need be carried.
struct alignas(16) DriveTerms {
    static constexpr int one = 256;

    Bytes16 coarse;  ///< in 16ths
    Bytes16 fine;    ///< in 256ths, below 16
};

/// By sample, and then by the place of the four bits in the leg.
template <class Terms>
using BitTerms = std::array<std::array<Terms, leg_nibbles>, leg_samples>;

/// What a candidate's own bits add to its drive.
struct BitDrives {
    /// With the latest bit taken as low, so that these can be looked up before it is chosen.
    BitTerms<DriveTerms> terms;
    int of_latest_high;  ///< in 256ths
};

/// For SACD's rule: the terms of the number of ones among the 27 bits before each sample.
struct OnesTerms {
    const BitTerms<Bytes16>& of_bits;
    alignas(16) std::array<Bytes16, leg_samples> of_ancestor;
};

/// Costs are sums of squared errors, in 256ths, counted from the lowest.
using LegCosts = std::array<int16_t, quick_candidates>;
constexpr int16_t highest_leg_cost = 2046;

struct LegResult {
    LegCosts costs;
    int spent;  ///< the cost that was taken off all alike
    Bytes16 ancestors;
    std::array<Bytes16, leg_nibbles> nibbles;
};

/// At each sample, extends every candidate by both bits and keeps the cheaper half. With `ones`, no candidate
/// takes a bit that would break SACD's rule.
LegResult search_leg(const std::array<DriveTerms, leg_samples>& of_ancestor, const BitDrives& of_bits,
                     const OnesTerms* ones, const LegCosts& costs);

}  // namespace bitrender
