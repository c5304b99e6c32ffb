#pragma once

#include "dsp/loop/spline.hpp"

namespace bitrender {

/// A loop filter of up to eight integrators, unrolled over 16 samples of a spline.
///
/// The filter is linear, so a drive is a sum of shares: from the state, the knots and the bits. Drives are
/// kept in 1024ths and modulo 64, four to a machine word, with the earliest on top. That rounding cannot add
/// noise: the state is advanced in double precision with whatever bits were chosen.
struct alignas(64) SplineTables {
    static constexpr size_t most_integrators = 8;
    static constexpr size_t step = 16;
    static constexpr size_t knots = step / spline::bits_per_knot + spline::knots_per_bit - 1;
    static constexpr int unit_drive = 1024;

    /// What a byte adds to the drives of the three bytes that follow it.
    struct alignas(64) LaterDrives {
        uint64_t after[3][2];
    };

    explicit SplineTables(const LoopFilter& filter);

    /// The first eight of a row become the low halves of 32-bit lanes, and the last eight their high halves.
    float state_to_drive[most_integrators][step]{};
    float knot_to_drive[knots][step]{};
    double state_to_state[most_integrators][8]{};
    double knot_to_state[knots][8]{};
    /// The share of four bits in the state at the end of their own step, and at the end of the next. In these
    /// tables and the next, the earliest bit is the highest.
    double bits_to_state[step / 4][16][8]{};
    double bits_to_later_state[step / 4][16][8]{};
    /// Its first pair of words also has the share of the next byte in its own drives, with all its bits taken
    /// as high.
    LaterDrives byte_to_drives[256]{};
    /// For the bytes before a block, whose share is already in the state.
    LaterDrives no_byte{};
    /// What a low bit adds to the three drives after it; and each of a byte's first four, to its last four
    /// drives.
    uint64_t low_to_next = 0;
    uint64_t low_to_last_four[4]{};
};

}  // namespace bitrender
