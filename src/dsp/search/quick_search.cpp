#include "dsp/search/quick_search.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "signal/sacd_limits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/search/quick_search.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/rounded_floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

constexpr size_t slots = quick_candidates;
using SlotFloats = hn::CappedTag<float, slots>;
constexpr size_t slot_lanes = hn::MaxLanes(SlotFloats{});
using Quad = hn::CappedTag<double, 4>;
constexpr size_t quad_lanes = hn::MaxLanes(Quad{});

HWY_INLINE void weigh_input(const LegTables& tables, const double* input, float* drives) {
    const SlotFloats floats;
    hn::Vec<SlotFloats> sums[leg_samples / slot_lanes];
    for (auto& sum : sums) sum = hn::Zero(floats);
    for (size_t from = 0; from < leg_samples; ++from) {
        const auto sample = hn::Set(floats, static_cast<float>(input[from]));
        for (size_t i = 0; i < std::size(sums); ++i)
            sums[i] = sums[i] + sample * hn::LoadU(floats, &tables.drive_of_input[from][i * slot_lanes]);
    }
    for (size_t i = 0; i < std::size(sums); ++i)
        hn::StoreU(sums[i] + hn::Set(floats, rounding_bias), floats, drives + i * slot_lanes);
}

/// The drives that each candidate would have in this leg if no bits were fed back.
template <size_t Order>
HWY_INLINE void free_drives(const LegTables& tables, const double* input, const Candidates& candidates,
                            std::array<DriveTerms, leg_samples>& terms) {
    const SlotFloats floats;
    float of_input[leg_samples];
    weigh_input(tables, input, of_input);
    alignas(64) float state[Order][slots];
    for (size_t i = 0; i < Order; ++i) {
        for (size_t slot = 0; slot < slots; ++slot)
            state[i][slot] = static_cast<float>(candidates.state[i][slot]);
    }
    alignas(64) float drives[leg_samples * slots];
    // Several sums at a time share their loads, and hide the latency of each other's additions.
    constexpr size_t parts = slots / slot_lanes;
    constexpr size_t samples_at_once = parts == 1 ? 8 : 4;
    for (size_t first = 0; first < leg_samples; first += samples_at_once) {
        hn::Vec<SlotFloats> sums[samples_at_once * parts];
        const auto term = [&](size_t i, size_t sum) HWY_ATTR __attribute__((always_inline)) {
            return hn::Set(floats, tables.drive_of_integrator[first + sum / parts][i]) *
                   hn::Load(floats, &state[i][sum % parts * slot_lanes]);
        };
        for (size_t sum = 0; sum < std::size(sums); ++sum) sums[sum] = term(0, sum);
#pragma GCC unroll 1
        for (size_t i = 1; i < Order; ++i) {
            for (size_t sum = 0; sum < std::size(sums); ++sum) sums[sum] = sums[sum] + term(i, sum);
        }
        for (size_t sum = 0; sum < std::size(sums); ++sum)
            hn::Store(sums[sum] + hn::Set(floats, of_input[first + sum / parts]), floats,
                      &drives[first * slots + sum * slot_lanes]);
    }
    // The compiler vectorises one flat loop best.
    uint8_t coarse[leg_samples * slots];
    uint8_t fine[leg_samples * slots];
    for (size_t i = 0; i < leg_samples * slots; ++i) {
        const auto rounded = static_cast<uint16_t>(std::bit_cast<uint32_t>(drives[i]));
        coarse[i] = static_cast<uint8_t>(rounded >> 4);
        fine[i] = rounded & 15;
    }
    for (size_t sample = 0; sample < leg_samples; ++sample) {
        std::memcpy(terms[sample].coarse.data(), &coarse[sample * slots], slots);
        std::memcpy(terms[sample].fine.data(), &fine[sample * slots], slots);
    }
}

template <size_t Order>
struct State {
    static constexpr size_t parts = (Order + quad_lanes - 1) / quad_lanes;
    hn::Vec<Quad> part[parts];

    HWY_INLINE explicit State(const LegTables::Integrators& from) {
        for (size_t i = 0; i < parts; ++i) part[i] = hn::LoadU(Quad{}, &from[i * quad_lanes]);
    }
    HWY_INLINE void add(const LegTables::Integrators& row) {
        for (size_t i = 0; i < parts; ++i) part[i] = part[i] + hn::LoadU(Quad{}, &row[i * quad_lanes]);
    }
    HWY_INLINE void add(const LegTables::Integrators& row, double factor) {
        for (size_t i = 0; i < parts; ++i)
            part[i] = part[i] + hn::LoadU(Quad{}, &row[i * quad_lanes]) * hn::Set(Quad{}, factor);
    }
    HWY_INLINE void store(LegTables::Integrators& to) const {
        for (size_t i = 0; i < parts; ++i) hn::StoreU(part[i], Quad{}, &to[i * quad_lanes]);
    }
};

template <size_t Order>
HWY_INLINE void advance_states(const LegTables& tables, const double* input, const LegResult& leg,
                               Candidates& candidates) {
    LegTables::Integrators of_input{};
    State<Order> from_input{of_input};
    for (size_t i = 0; i < leg_samples; ++i) from_input.add(tables.state_of_input[i], input[i]);
    from_input.store(of_input);

    // Most candidates descend from the same few.
    uint32_t wanted = 0;
    for (const uint8_t ancestor : leg.ancestors) wanted |= 1U << ancestor;
    alignas(64) LegTables::Integrators without_bits[slots];
    for (; wanted != 0; wanted &= wanted - 1) {
        const int ancestor = std::countr_zero(wanted);
        State<Order> state{of_input};
        for (size_t i = 0; i < Order; ++i)
            state.add(tables.state_of_integrator[i], candidates.state[i][ancestor]);
        state.store(without_bits[ancestor]);
    }
    alignas(64) LegTables::Integrators states[slots];
    for (size_t slot = 0; slot < slots; slot += 2) {
        State<Order> one{without_bits[leg.ancestors[slot]]};
        State<Order> other{without_bits[leg.ancestors[slot + 1]]};
#pragma GCC unroll 1
        for (size_t n = 0; n < leg_nibbles; ++n) {
            one.add(tables.state_of_bits[n][leg.nibbles[n][slot]]);
            other.add(tables.state_of_bits[n][leg.nibbles[n][slot + 1]]);
        }
        one.store(states[slot]);
        other.store(states[slot + 1]);
    }
    for (size_t i = 0; i < Order; ++i) {
        for (size_t slot = 0; slot < slots; ++slot) candidates.state[i][slot] = states[slot][i];
    }
}

using RecentBits = std::array<uint64_t, slots>;

HWY_INLINE RecentBits recent_after(const LegResult& leg, const Candidates& candidates) {
    uint32_t bits[slots]{};
    for (size_t n = 0; n < leg_nibbles; ++n) {
        for (size_t slot = 0; slot < slots; ++slot) bits[slot] |= uint32_t{leg.nibbles[n][slot]} << 4 * n;
    }
    RecentBits recent;
    for (size_t slot = 0; slot < slots; ++slot)
        recent[slot] = candidates.recent[leg.ancestors[slot]] >> leg_samples | uint64_t{bits[slot]}
                                                                                   << leg_samples;
    return recent;
}

/// Whether `count` bits from `start` on hold too few ones, or too few zeros, for a window of SACD's rule.
HWY_INLINE bool is_lopsided(uint64_t bits, size_t start, int count) {
    const int ones = std::popcount(bits >> start & ((1U << count) - 1));
    return ones < sacd::fewest_ones || count - ones < sacd::fewest_ones;
}

/// Looks at the windows that end in the latest leg. Eight neighbours share 21 bits, which mostly clear them
/// all.
HWY_INLINE bool breaks_rule(const RecentBits& recent) {
    constexpr size_t first_window = leg_samples - sacd::window_bits + 1;
    for (const uint64_t bits : recent) {
        for (size_t eight = first_window; eight < first_window + leg_samples; eight += 8) {
            if (!is_lopsided(bits, eight + 7, sacd::window_bits - 7)) continue;
            for (size_t window = eight; window < eight + 8; ++window) {
                if (is_lopsided(bits, window, sacd::window_bits)) return true;
            }
        }
    }
    return false;
}

/// Of the 27 bits before a sample of the leg, where the leg is the upper half of a word.
constexpr uint64_t window_before(size_t sample) {
    constexpr size_t bits = sacd::window_bits - 1;
    return ((uint64_t{1} << bits) - 1) << (leg_samples + sample - bits);
}

HWY_INLINE OnesTerms ones_terms(const Candidates& candidates) {
    static constexpr BitTerms<Bytes16> of_bits = [] {
        BitTerms<Bytes16> terms{};
        for (size_t sample = 0; sample < leg_samples; ++sample) {
            for (size_t n = 0; n < leg_nibbles; ++n) {
                for (uint64_t bits = 0; bits < 16; ++bits)
                    terms[sample][n][bits] =
                        std::popcount(bits << (leg_samples + 4 * n) & window_before(sample));
            }
        }
        return terms;
    }();
    OnesTerms terms{.of_bits = of_bits};
    for (size_t sample = 0; sample < leg_samples; ++sample) {
        for (size_t slot = 0; slot < slots; ++slot)
            terms.of_ancestor[sample][slot] =
                std::popcount(candidates.recent[slot] >> leg_samples & window_before(sample));
    }
    return terms;
}

/// `Order` may be above the filter's own, whose further integrators stay zero.
template <size_t Order>
HWY_NOINLINE LegResult run_leg(const LegTables& tables, BitRule rule, const double* input,
                               const LegCosts& costs, Candidates& candidates) {
    std::array<DriveTerms, leg_samples> drives;
    free_drives<Order>(tables, input, candidates, drives);
    LegResult leg = search_leg(drives, tables.drive_of_bits, nullptr, costs);
    RecentBits recent = recent_after(leg, candidates);
    // The rule costs time, and matters only near the limit.
    if (rule == BitRule::sacd && breaks_rule(recent)) {
        const OnesTerms ones = ones_terms(candidates);
        leg = search_leg(drives, tables.drive_of_bits, &ones, costs);
        recent = recent_after(leg, candidates);
    }
    std::ranges::copy(recent, candidates.recent);
    advance_states<Order>(tables, input, leg, candidates);
    return leg;
}

/// A leg's costs have a ceiling, under which a vacant slot might survive. So it becomes a dear copy of a live
/// one.
HWY_INLINE LegCosts fill_vacant_slots(Candidates& candidates) {
    LegCosts costs;
    for (size_t slot = 0; slot < slots; ++slot) {
        costs[slot] =
            static_cast<int16_t>(std::min<double>(DriveTerms::one * candidates.cost[slot], highest_leg_cost));
        if (candidates.cost[slot] < Candidates::vacant) continue;
        const size_t live = candidates.cheapest();
        for (auto& integrator : candidates.state) integrator[slot] = integrator[live];
        candidates.recent[slot] = candidates.recent[live];
        candidates.past[slot] = candidates.past[live];
    }
    return costs;
}

void quick_search(const LegTables& tables, BitRule rule, const double* input, Candidates& candidates) {
    auto* run = run_leg<highest_order>;
    if (tables.order == 10) run = run_leg<10>;
    if (tables.order == 9) run = run_leg<9>;
    if (tables.order <= 8) run = run_leg<8>;
    const LegResult first = run(tables, rule, input, fill_vacant_slots(candidates), candidates);
    const LegResult second = run(tables, rule, input + leg_samples, first.costs, candidates);

    Candidates::Past past[slots];
    std::copy_n(candidates.past, slots, past);
    for (size_t slot = 0; slot < slots; ++slot) {
        candidates.past[slot] = past[first.ancestors[second.ancestors[slot]]];
        candidates.cost[slot] =
            static_cast<double>(first.spent + second.spent + second.costs[slot]) / DriveTerms::one;
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(quick_search);

void quick_search_word(const LegTables& tables, BitRule rule, const double* input, Candidates& candidates) {
    HWY_DYNAMIC_DISPATCH(quick_search)(tables, rule, input, candidates);
}

}  // namespace bitrender
#endif
