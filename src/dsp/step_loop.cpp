#include "dsp/step_loop.hpp"

#include <bit>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/step_loop.cpp"
#include <hwy/foreach_target.h>

#include "dsp/octet-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

constexpr size_t step = StepTables::step;
constexpr size_t steps = loop_block / step;

/// `sum` plus each of eight rows times its factor, added as a tree so that the additions overlap.
template <class Factors>
HWY_INLINE Octet add_product(const Octet& sum, const double (*rows)[8], const Factors& factors) {
    const auto term = [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        return Octet::load(rows[i]) * factors.spread(i);
    };
    return (((sum + term(0)) + term(4)) + (term(1) + term(5))) + ((term(2) + term(6)) + (term(3) + term(7)));
}

struct Samples {
    const double* first;
    HWY_INLINE Octet spread(size_t lane) const { return Octet::all(first[lane]); }
};

/// Eight integrators, each of which is wanted in every lane. Within one vector a shuffle is the quickest way;
/// across several, a load is.
class Integrators {
public:
    HWY_INLINE void set(const Octet& values) {
        if constexpr (Octet::parts == 1) {
            vector_ = values.part[0];
        } else {
            values.store(stored_);
            asm("" : "+m"(stored_));
        }
    }
    HWY_INLINE Octet get() const { return Octet::parts == 1 ? Octet{{vector_}} : Octet::load(stored_); }
    HWY_INLINE Octet spread(size_t lane) const {
#if HWY_TARGET != HWY_SCALAR
        if constexpr (Octet::parts == 1) {
            const auto index = hn::Set(hn::RebindToSigned<Reals>{}, static_cast<int64_t>(lane));
            return {{hn::TableLookupLanes(vector_, hn::IndicesFromVec(Reals{}, index))}};
        }
#endif
        return Octet::all(stored_[lane]);
    }

private:
    RealVector vector_;
    alignas(64) double stored_[8];
};

template <size_t Groups>
HWY_INLINE Octet add_state(const double* share, const Integrators (&state)[Groups], const double (*rows)[8]) {
    Octet sum = add_product(Octet::load(share), rows, state[0]);
    if constexpr (Groups == 2) sum = add_product(sum, rows + 8, state[1]);
    return sum;
}

/// Decides the eight bits of a step, each of which moves the drives that follow it.
HWY_INLINE size_t decide(const StepTables& tables, uint64_t (&drive)[step]) {
    size_t byte = 0xFF;
#pragma GCC unroll 8
    for (size_t i = 0; i < step; ++i) {
        const auto low = static_cast<uint64_t>(static_cast<int64_t>(drive[i]) >> 63);
#pragma GCC unroll 8
        for (size_t later = i + 1; later < step; ++later)
            drive[later] += low & tables.low_bit_to_drive[later - i];
        byte += low << i;
    }
    return byte;
}

/// What the input adds to each step, for a whole block. None of it waits for a decision.
HWY_INLINE void weigh_input(const double (*rows)[8], double bias, const double* input,
                            double* HWY_RESTRICT shares) {
    for (size_t n = 0; n < steps; ++n) {
        add_product(Octet::all(bias), rows, Samples{input + step * n}).store(shares + step * n);
    }
}

/// `Groups` octets hold the state. It is kept without the share of the latest byte, which comes from a table,
/// so the matrix products for the next step can run while this one's bits are decided.
template <size_t Groups>
HWY_INLINE bool step_through(const StepTables& tables, const double* input, const LoopState& start,
                             LoopOutcome& outcome) {
    alignas(64) double to_drive[loop_block];
    alignas(64) double to_state[Groups][loop_block];
    Integrators state[Groups];
    weigh_input(tables.input_to_drive, StepTables::fixed_bias, input, to_drive);
    for (size_t group = 0; group < Groups; ++group) {
        weigh_input(tables.input_to_state[group], 0, input, to_state[group]);
        state[group].set(Octet::load(&start[8 * group]));
    }

    alignas(64) double biased[step];
    uint8_t bytes[steps];
    size_t byte = StepTables::no_byte;
    add_state(to_drive, state, tables.state_to_drive).store(biased);
    for (size_t n = 0; n < steps; ++n) {
        asm("" : "+m"(biased));  // loads are quicker than the shuffles that the compiler would choose
        uint64_t drive[step];
        for (size_t i = 0; i < step; ++i)
            drive[i] = std::bit_cast<uint64_t>(biased[i]) + tables.byte_to_drive[byte][i];

        Octet next[Groups];
        for (size_t group = 0; group < Groups; ++group) {
            next[group] = add_state(&to_state[group][step * n], state, tables.state_to_state[group]) +
                          Octet::load(tables.byte_to_later_state[group][byte]);
        }
        for (size_t group = 0; group < Groups; ++group) state[group].set(next[group]);
        add_state(&to_drive[step * (n + 1) % loop_block], state, tables.state_to_drive).store(biased);

        byte = decide(tables, drive);
        bytes[n] = static_cast<uint8_t>(byte);
        if (drive[step - 1] + StepTables::runaway >= 2 * StepTables::runaway) return false;
    }

    std::memcpy(outcome.bits.data(), bytes, steps);
    for (size_t group = 0; group < Groups; ++group)
        (state[group].get() + Octet::load(tables.byte_to_state[group][byte]))
            .store(&outcome.state[8 * group]);
    return true;
}

bool step_loop(const StepTables& tables, const double* input, const LoopState& start, LoopOutcome& outcome) {
    return tables.order <= 8 ? step_through<1>(tables, input, start, outcome)
                             : step_through<2>(tables, input, start, outcome);
}

double copy_with_peak(const double* from, double* to) {
    const Reals reals;
    RealVector peaks[4] = {hn::Zero(reals), hn::Zero(reals), hn::Zero(reals), hn::Zero(reals)};
    for (size_t i = 0; i < loop_block;) {
        for (RealVector& peak : peaks) {
            const RealVector samples = hn::LoadU(reals, from + i);
            hn::StoreU(samples, reals, to + i);
            peak = hn::Max(peak, hn::Abs(samples));
            i += vector_lanes;
        }
    }
    return hn::GetLane(
        hn::MaxOfLanes(reals, hn::Max(hn::Max(peaks[0], peaks[1]), hn::Max(peaks[2], peaks[3]))));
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
