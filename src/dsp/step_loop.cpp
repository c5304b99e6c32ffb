#include "dsp/step_loop.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/step_loop.cpp"
#include <hwy/foreach_target.h>

#include "dsp/octet-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// The sum of rows[i] * factors[i], added as a tree so that the additions overlap.
template <size_t Count>
HWY_INLINE Octet combine(const double (*rows)[8], const double* factors) {
    if constexpr (Count == 1) {
        return Octet::load(rows[0]) * Octet::all(factors[0]);
    } else {
        return combine<Count / 2>(rows, factors) + combine<Count / 2>(rows + Count / 2, factors + Count / 2);
    }
}

/// Keeps the compiler from replacing a store and cheap broadcast loads with slower shuffles.
template <class Array>
HWY_INLINE void keep_in_memory(Array& values) {
    asm("" : "+m"(values));
}

template <size_t Groups>
HWY_INLINE bool step_through(const StepTables& tables, const double* input, const LoopState& start,
                             LoopOutcome& outcome) {
    constexpr size_t step = StepTables::step;
    // The state without the share of the last byte. The next drives start from it, and add that share from
    // a table, so the matrix products of one step overlap the decisions of the step before.
    alignas(64) double open_state[8 * Groups];
    
    alignas(64) double biased[step];
    std::copy_n(start.begin(), 8 * Groups, open_state);
    size_t byte = StepTables::no_byte;
    auto* bytes = reinterpret_cast<uint8_t*>(outcome.bits.data());

    for (size_t first = 0; first < loop_block; first += step) {
        const double* x = input + first;
        const Octet from_input = combine<step>(tables.input_to_drive, x) + Octet::all(StepTables::fixed_bias);
        (from_input + combine<8 * Groups>(tables.state_to_drive, open_state)).store(biased);
        Octet next[Groups];
        for (size_t group = 0; group < Groups; ++group) {
            const Octet fed = combine<step>(tables.input_to_state[group], x) + Octet::load(tables.byte_to_later_state[group][byte]);
            next[group] = fed + combine<8 * Groups>(tables.state_to_state[group], open_state);
        }
        for (size_t group = 0; group < Groups; ++group) next[group].store(open_state + 8 * group);
        keep_in_memory(biased);
        keep_in_memory(open_state);

        uint64_t drive[step];
        for (size_t i = 0; i < step; ++i)
            drive[i] = std::bit_cast<uint64_t>(biased[i]) + tables.byte_to_drive[byte][i];
        byte = 0xFF;
#pragma GCC unroll 8
        for (size_t i = 0; i < step; ++i) {
            const auto low = static_cast<uint64_t>(static_cast<int64_t>(drive[i]) >> 63);
#pragma GCC unroll 8
            for (size_t later = i + 1; later < step; ++later)
                drive[later] += low & tables.low_bit_to_drive[later - i];
            byte += low << i;
        }
        bytes[first / step] = static_cast<uint8_t>(byte);
        if (drive[step - 1] + StepTables::runaway >= 2 * StepTables::runaway) return false;
    }

    for (size_t i = 0; i < 8 * Groups; ++i)
        outcome.state[i] = open_state[i] + tables.byte_to_state[i / 8][byte][i % 8];
    return true;
}

bool step_loop(const StepTables& tables, const double* input, const LoopState& start, LoopOutcome& outcome) {
    return tables.order <= 8 ? step_through<1>(tables, input, start, outcome)
                             : step_through<2>(tables, input, start, outcome);
}

double copy_with_peak(const double* from, double* to) {
    const Reals reals;
    RealVector peak = hn::Zero(reals);
    for (size_t i = 0; i < loop_block; i += vector_lanes) {
        const RealVector samples = hn::LoadU(reals, from + i);
        hn::StoreU(samples, reals, to + i);
        peak = hn::Max(peak, hn::Abs(samples));
    }
    return hn::GetLane(hn::MaxOfLanes(reals, peak));
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(step_loop);
HWY_EXPORT(copy_with_peak);

bool run_step_loop(const StepTables& tables, const double* input, const LoopState& start,
                   LoopOutcome& outcome) {
    return HWY_DYNAMIC_DISPATCH(step_loop)(tables, input, start, outcome);
}

double copy_block_with_peak(const double* from, double* to) {
    return HWY_DYNAMIC_DISPATCH(copy_with_peak)(from, to);
}

}  // namespace bitrender
#endif
