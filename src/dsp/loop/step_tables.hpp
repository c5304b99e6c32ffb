#pragma once

#include "dsp/loop/loop_filter.hpp"

namespace bitrender {

/// A loop filter unrolled over eight samples.
///
/// The filter is linear, so the eight values that the quantiser will see are a sum of three contributions:
/// from the state, the input and the output bits. The first two are matrix products that wait for no
/// decision. Only the third is serial, and it runs in fixed point, where a decision costs a shift, an AND and
/// an add. That rounding cannot add noise: the state is advanced in double precision with whatever bits were
/// chosen.
struct alignas(64) StepTables {
    static constexpr size_t step = 8;
    static constexpr double fixed_one = 0x1p30;
    /// Added to a double, this leaves its fixed-point value in the low bits.
    static constexpr double fixed_bias = 0x1.8p22;
    /// A drive this large (an error of 2) means that the loop is running away.
    static constexpr int64_t runaway = int64_t{3} << 30;
    /// The row of the byte tables that adds nothing, for the first step of a block.
    static constexpr size_t no_byte = 256;

    explicit StepTables(const LoopFilter& filter);

    double input_to_drive[step][step]{};
    double state_to_drive[16][step]{};
    /// Indexed by the group of eight integrators first, so that orders up to 8 touch only the first half.
    double input_to_state[2][step][8]{};
    double state_to_state[2][16][8]{};
    /// A byte's share of the state at the end of its own step, and at the end of the next.
    double byte_to_state[2][no_byte + 1][8]{};
    double byte_to_later_state[2][no_byte + 1][8]{};
    /// The previous byte's contribution to this step's drives if all bits of this step were high, minus the
    /// bias.
    uint64_t byte_to_drive[no_byte + 1][step]{};
    /// What a low bit adds to the drive a given number of samples later.
    uint64_t low_bit_to_drive[step]{};
    /// What the first four bits of a step add to the last four drives.
    uint64_t half_byte_to_drive[16][4]{};
    size_t order;
};

}  // namespace bitrender
