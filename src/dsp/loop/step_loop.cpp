#include "dsp/loop/step_loop.hpp"

#include <bit>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/loop/step_loop.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

constexpr size_t step = StepTables::step;
constexpr size_t steps = loop_block / step;

/// `sum` plus each of eight rows times its factor, added as a tree so that the additions overlap.
template <class Factors>
HWY_INLINE Vec8 add_product(const Vec8& sum, const double (*rows)[8], const Factors& factors) {
    const auto term = [&](size_t i) HWY_ATTR __attribute__((always_inline)) {
        return Vec8::load(rows[i]) * factors.spread(i);
    };
    return (((sum + term(0)) + term(4)) + (term(1) + term(5))) + ((term(2) + term(6)) + (term(3) + term(7)));
}

struct Samples {
    const double* first;
    HWY_INLINE Vec8 spread(size_t lane) const { return Vec8::all(first[lane]); }
};

/// Eight integrators, each of which is wanted in every lane. Within one vector a shuffle is the quickest way;
/// across several, a load is.
class Integrators {
public:
    HWY_INLINE void set(const Vec8& values) {
        if constexpr (Vec8::parts == 1) {
            vector_ = values.part[0];
        } else {
            values.store(stored_);
            asm("" : "+m"(stored_));
        }
    }
    HWY_INLINE Vec8 get() const { return Vec8::parts == 1 ? Vec8{{vector_}} : Vec8::load(stored_); }
    HWY_INLINE Vec8 spread(size_t lane) const {
#if HWY_TARGET != HWY_SCALAR
        if constexpr (Vec8::parts == 1) {
            const auto index = hn::Set(hn::RebindToSigned<Reals>{}, static_cast<int64_t>(lane));
            return {{hn::TableLookupLanes(vector_, hn::IndicesFromVec(Reals{}, index))}};
        }
#endif
        return Vec8::all(stored_[lane]);
    }

private:
    RealVector vector_;
    alignas(64) double stored_[8];
};

template <size_t Groups>
HWY_INLINE Vec8 add_state(const double* share, const Integrators (&state)[Groups], const double (*rows)[8]) {
    Vec8 sum = add_product(Vec8::load(share), rows, state[0]);
    if constexpr (Groups == 2) sum = add_product(sum, rows + 8, state[1]);
    return sum;
}

/// Decides bits `First` to `End` of a step, each of which moves the drives that follow it.
/// Returns what the low ones take from a byte of ones.
template <size_t First, size_t End>
HWY_INLINE size_t decide(const StepTables& tables, uint64_t (&drive)[step]) {
    size_t lows = 0;
#pragma GCC unroll 8
    for (size_t i = First; i < End; ++i) {
        const auto low = static_cast<uint64_t>(static_cast<int64_t>(drive[i]) >> 63);
#pragma GCC unroll 8
        for (size_t later = i + 1; later < End; ++later)
            drive[later] += low & tables.low_bit_to_drive[later - i];
        lows += low << i;
    }
    return lows;
}

/// The same bits from fewer operations, but on a longer chain, which pays when another channel fills the
/// wait.
HWY_INLINE size_t decide_by_halves(const StepTables& tables, uint64_t (&drive)[step]) {
    const size_t early = 0xF + decide<0, 4>(tables, drive);
    for (size_t i = 0; i < 4; ++i) drive[4 + i] += tables.half_byte_to_drive[early][i];
    return early + 0xF0 + decide<4, step>(tables, drive);
}

/// What the input adds to each step, for a whole block. None of it waits for a decision.
HWY_INLINE void weigh_input(const double (*rows)[8], double bias, const double* input,
                            double* HWY_RESTRICT shares) {
    for (size_t n = 0; n < steps; ++n) {
        add_product(Vec8::all(bias), rows, Samples{input + step * n}).store(shares + step * n);
    }
}

/// One channel on its way through a block. `Groups` vectors of eight hold the state. That is kept without the
/// share of the latest byte, which comes from a table, so the next step's matrix products need not wait for
/// the bits.
template <size_t Groups>
class Stepper {
public:
    struct alignas(64) Shares {
        double of_drive[loop_block];
        double of_state[Groups][loop_block];
        double biased_drive[step];
        uint8_t bytes[steps];
    };

    HWY_INLINE Stepper(const StepTables& tables, const LoopJob& job, Shares& shares)
        : tables_{tables}, shares_{shares} {
        weigh_input(tables.input_to_drive, StepTables::fixed_bias, job.input, shares.of_drive);
        for (size_t group = 0; group < Groups; ++group) {
            weigh_input(tables.input_to_state[group], 0, job.input, shares.of_state[group]);
            state_[group].set(Vec8::load(&(*job.start)[8 * group]));
        }
        add_state(shares.of_drive, state_, tables.state_to_drive).store(shares.biased_drive);
    }

    template <bool ByHalves>
    HWY_INLINE void advance(size_t n) {
        asm(""
            : "+m"(
                shares_.biased_drive));  // loads are quicker than the shuffles that the compiler would choose
        uint64_t drive[step];
        for (size_t i = 0; i < step; ++i)
            drive[i] = std::bit_cast<uint64_t>(shares_.biased_drive[i]) + tables_.byte_to_drive[byte_][i];

        Vec8 next[Groups];
        for (size_t group = 0; group < Groups; ++group) {
            next[group] =
                add_state(&shares_.of_state[group][step * n], state_, tables_.state_to_state[group]) +
                Vec8::load(tables_.byte_to_later_state[group][byte_]);
        }
        for (size_t group = 0; group < Groups; ++group) state_[group].set(next[group]);
        add_state(&shares_.of_drive[step * (n + 1) % loop_block], state_, tables_.state_to_drive)
            .store(shares_.biased_drive);

        byte_ = ByHalves ? decide_by_halves(tables_, drive) : 0xFF + decide<0, step>(tables_, drive);
        shares_.bytes[n] = static_cast<uint8_t>(byte_);
        widest_drive_ = std::max(widest_drive_, drive[step - 1] + StepTables::runaway);
    }

    HWY_INLINE void finish(LoopJob& job) const {
        job.is_stable = widest_drive_ < 2 * StepTables::runaway;
        if (!job.is_stable) return;
        std::memcpy(job.outcome->bits.data(), shares_.bytes, steps);
        for (size_t group = 0; group < Groups; ++group) {
            (state_[group].get() + Vec8::load(tables_.byte_to_state[group][byte_]))
                .store(&job.outcome->state[8 * group]);
        }
    }

private:
    const StepTables& tables_;
    Shares& shares_;
    Integrators state_[Groups];
    size_t byte_ = StepTables::no_byte;
    uint64_t widest_drive_ = 0;
};

template <size_t Groups>
HWY_NOINLINE void step_alone(const StepTables& tables, LoopJob& job) {
    typename Stepper<Groups>::Shares shares;
    Stepper<Groups> stepper{tables, job, shares};
    for (size_t n = 0; n < steps; ++n) stepper.template advance<false>(n);
    stepper.finish(job);
}

HWY_NOINLINE void step_in_turns(const StepTables& tables, LoopJob& first_job, LoopJob& second_job) {
    Stepper<1>::Shares shares[2];
    Stepper<1> first{tables, first_job, shares[0]};
    Stepper<1> second{tables, second_job, shares[1]};
    for (size_t n = 0; n < steps; ++n) {
        first.advance<true>(n);
        second.advance<true>(n);
    }
    first.finish(first_job);
    second.finish(second_job);
}

void step_loop(const StepTables& tables, std::span<LoopJob> jobs) {
    // Narrower vectors, or a higher order, leave no registers for a second channel.
    if (Vec8::parts == 1 && jobs.size() == 2 && tables.order <= 8)
        return step_in_turns(tables, jobs[0], jobs[1]);
    for (LoopJob& job : jobs) {
        if (tables.order <= 8) {
            step_alone<1>(tables, job);
        } else {
            step_alone<2>(tables, job);
        }
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(step_loop);

void run_step_loop(const StepTables& tables, std::span<LoopJob> jobs) {
    HWY_DYNAMIC_DISPATCH(step_loop)(tables, jobs);
}

}  // namespace bitrender
#endif
