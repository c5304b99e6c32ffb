#include "dsp/search/beam_search_word.hpp"

#include <bit>

#include "signal/bits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/search/beam_search_word.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Each candidate has two children: the likely one takes the sign of the drive, the unlikely one does not.
struct alignas(64) Children {
    double level[most_candidates];  ///< of the child that stays in the slot
    double unlikely_cost[most_candidates];
    int32_t keys[2 * most_candidates];  ///< all the likely children, then all the unlikely ones
};

struct Survivors {
    uint64_t likely, unlikely;  ///< one bit per slot
};

/// Positive floats sort as integers do. The child's number in the last bits makes every key different.
HWY_INLINE void store_keys(RealVector costs, size_t first_child, int32_t* keys) {
    const hn::Rebind<float, Reals> floats;
    const hn::Rebind<int32_t, Reals> integers;
    const auto coarse = hn::And(hn::BitCast(integers, hn::DemoteTo(floats, costs)),
                                hn::Set(integers, -static_cast<int32_t>(2 * most_candidates)));
    hn::Store(hn::Or(coarse, hn::Iota(integers, static_cast<int32_t>(first_child))), integers,
              keys + first_child);
}

HWY_INLINE void branch(const LoopFilter& filter, size_t order, double x, size_t slots, Candidates& candidates,
                       Children& children) {
    const Reals reals;
    const RealVector one = hn::Set(reals, 1);
    for (size_t slot = 0; slot < slots; slot += vector_lanes) {
        RealVector drive = hn::Zero(reals);
        for (size_t i = order; i-- > 0;) {
            drive = drive + hn::Set(reals, filter.weights[i]) * hn::Load(reals, &candidates.state[i][slot]);
        }
        drive = drive + hn::Set(reals, x);
        const RealVector cost = hn::Load(reals, &candidates.cost[slot]);
        const RealVector near = one - hn::Abs(drive);
        const RealVector far = one + hn::Abs(drive);
        const RealVector likely = cost + near * near;
        const RealVector unlikely = cost + far * far;
        hn::Store(likely, reals, &candidates.cost[slot]);
        hn::Store(unlikely, reals, &children.unlikely_cost[slot]);
        hn::Store(hn::CopySign(one, drive), reals, &children.level[slot]);
        store_keys(likely, slot, children.keys);
        store_keys(unlikely, slots + slot, children.keys);
    }
}

/// Ranks every child by counting the keys below its own: more comparisons than a sort, but no branches.
template <size_t MostLanes>
HWY_INLINE Survivors select(const Children& children, size_t slots, size_t keep) {
    const hn::CappedTag<int32_t, MostLanes> integers;
    Survivors survivors{0, 0};
    for (size_t slot = 0; slot < slots; slot += hn::Lanes(integers)) {
        const auto likely = hn::Load(integers, children.keys + slot);
        const auto unlikely = hn::Load(integers, children.keys + slots + slot);
        auto likely_rank = hn::Zero(integers);
        auto unlikely_rank = hn::Zero(integers);
        const auto below = [&](size_t child, auto keys) HWY_ATTR {  // -1 where true
            return hn::VecFromMask(integers, hn::Lt(hn::Set(integers, children.keys[child]), keys));
        };
        for (size_t child = 0; child < 2 * slots; child += 4) {
            likely_rank = likely_rank - ((below(child, likely) + below(child + 1, likely)) +
                                         (below(child + 2, likely) + below(child + 3, likely)));
            unlikely_rank = unlikely_rank - ((below(child, unlikely) + below(child + 1, unlikely)) +
                                             (below(child + 2, unlikely) + below(child + 3, unlikely)));
        }
        const auto kept = [&](auto rank) HWY_ATTR {
            uint8_t mask[8]{};
            hn::StoreMaskBits(integers, hn::Lt(rank, hn::Set(integers, static_cast<int32_t>(keep))), mask);
            return (mask[0] | uint64_t{mask[1]} << 8) << slot;
        };
        survivors.likely |= kept(likely_rank);
        survivors.unlikely |= kept(unlikely_rank);
    }
    return survivors;
}

/// Likely children stay where they are. The few unlikely ones move into the slots that fell free.
HWY_INLINE void reseat(Survivors survivors, size_t order, size_t slots, Candidates& candidates,
                       Children& children) {
    for (uint64_t free = ~survivors.likely & ones(slots); free != 0; free &= free - 1) {
        // With fewer candidates than slots, a vacant slot mirrors a live one so that its state stays finite.
        const bool stays_vacant = survivors.unlikely == 0;
        const int from = std::countr_zero(stays_vacant ? survivors.likely : survivors.unlikely);
        const int to = std::countr_zero(free);
        survivors.unlikely &= survivors.unlikely - 1;
        for (size_t i = 0; i < order; ++i) candidates.state[i][to] = candidates.state[i][from];
        candidates.cost[to] = stays_vacant ? Candidates::vacant : children.unlikely_cost[from];
        candidates.recent[to] = candidates.recent[from];
        candidates.past[to] = candidates.past[from];
        children.level[to] = -children.level[from];
    }
}

HWY_INLINE void advance(const LoopFilter& filter, size_t order, double x, size_t slots,
                        const Children& children, Candidates& candidates) {
    const Reals reals;
    const hn::RebindToUnsigned<Reals> words;
    for (size_t slot = 0; slot < slots; slot += vector_lanes) {
        const RealVector level = hn::Load(reals, &children.level[slot]);
        const auto high_bit = hn::AndNot(hn::BitCast(words, level), hn::Set(words, uint64_t{1} << 63));
        const auto older = hn::ShiftRight<1>(hn::Load(words, &candidates.recent[slot]));
        hn::Store(hn::Or(older, high_bit), words, &candidates.recent[slot]);

        const auto integrator = [&](size_t i)
                                    HWY_ATTR { return hn::Load(reals, &candidates.state[i][slot]); };
        const RealVector difference = hn::Set(reals, x) - level;
        size_t left = order;
        for (; left >= 2; left -= 2) {
            const RealVector first = integrator(left - 2);
            const RealVector second = integrator(left - 1) + first;
            const RealVector fed = first + (left > 2 ? integrator(left - 3) : difference);
            hn::Store(second, reals, &candidates.state[left - 1][slot]);
            hn::Store(fed - hn::Set(reals, filter.resonance[left - 2]) * second, reals,
                      &candidates.state[left - 2][slot]);
        }
        if (left == 1) hn::Store(integrator(0) + difference, reals, &candidates.state[0][slot]);
    }
}

HWY_INLINE void search_slots(const LoopFilter& filter, size_t order, const double* input, size_t slots,
                             Candidates& candidates) {
    Children children;
    for (size_t i = 0; i < 64; ++i) {
        branch(filter, order, input[i], slots, candidates, children);
        const size_t keep = candidates.count;
        reseat(slots % 16 == 0 ? select<16>(children, slots, keep) : select<8>(children, slots, keep), order,
               slots, candidates, children);
        advance(filter, order, input[i], slots, children, candidates);
    }
}

void search(const LoopFilter& filter, const double* input, Candidates& candidates) {
    // The rescue's and the best quality's sizes get their own copies of the loops, unrolled.
    if (candidates.count == 16 && filter.order == 8) return search_slots(filter, 8, input, 16, candidates);
    if (candidates.count == 16 && filter.order == 10) return search_slots(filter, 10, input, 16, candidates);
    search_slots(filter, filter.order, input, simd::padded(candidates.count), candidates);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(search);

void search_word(const LoopFilter& filter, const double* input, Candidates& candidates) {
    HWY_DYNAMIC_DISPATCH(search)(filter, input, candidates);
}

}  // namespace bitrender
#endif
