#include "dsp/search/leg_search.hpp"

#include <algorithm>
#include <cstring>

#include "signal/sacd_limits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/search/leg_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "dsp/vector/bitonic_sort-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

// A child's key is its cost, and below that its number. Children 0 to 15 take the sign of their parent's
// drive, and 16 to 31 the other sign. The first are sorted upward and the others downward, so the lower keys
// of the pairs are the lowest 16.
constexpr int child_bits = 5;
constexpr int16_t forbidden_key = INT16_MAX;
constexpr int16_t lowest_key_cost = INT16_MIN >> child_bits;
/// Of a drive whose two parts are joined in 16 bits.
constexpr int16_t unit_drive = 16 * DriveTerms::one;

struct LegInput {
    const std::array<DriveTerms, leg_samples>& of_ancestor;
    const BitDrives& of_bits;
    const OnesTerms* ones;
};

#if HWY_TARGET == HWY_SCALAR

struct Children {
    std::array<int16_t, quick_candidates> likely, unlikely;
    std::array<bool, quick_candidates> is_likely_high;
};

Children children_of(const LegResult& beam, const LegInput& input, size_t sample) {
    Children children{};
    for (size_t slot = 0; slot < quick_candidates; ++slot) {
        const uint8_t ancestor = beam.ancestors[slot];
        int sum = 16 * input.of_ancestor[sample].coarse[ancestor] + input.of_ancestor[sample].fine[ancestor];
        int ones = input.ones ? input.ones->of_ancestor[sample][ancestor] : sacd::fewest_ones;
        for (size_t n = 0; n <= sample / 4; ++n) {
            const uint8_t bits = beam.nibbles[n][slot];
            const uint8_t latest = sample > 0 && (sample - 1) / 4 == n ? bits & 1 << (sample - 1) % 4 : 0;
            const DriveTerms& terms = input.of_bits.terms[sample][n];
            sum += 16 * terms.coarse[bits - latest] + terms.fine[bits - latest];
            if (latest != 0) sum += input.of_bits.of_latest_high;
            if (input.ones) ones += input.ones->of_bits[sample][n][bits];
        }
        const auto drive = static_cast<int16_t>(16 * sum);
        const int size = std::abs(drive);
        const auto key = [&](int error, size_t child, bool is_high) {
            if (is_high ? ones == sacd::most_ones : ones < sacd::fewest_ones) return forbidden_key;
            const int cost = std::min<int>(beam.costs[slot] + (error * error >> 16), highest_leg_cost);
            return static_cast<int16_t>((cost << child_bits) + child + INT16_MIN);
        };
        children.is_likely_high[slot] = drive >= 0;
        children.likely[slot] = key(size - unit_drive, slot, drive >= 0);
        children.unlikely[slot] = key(size + unit_drive, quick_candidates + slot, drive < 0);
    }
    return children;
}

LegResult search_leg_of(const LegInput& input, const LegCosts& costs) {
    LegResult beam{.costs = costs};
    for (size_t slot = 0; slot < quick_candidates; ++slot) beam.ancestors[slot] = slot;
    for (size_t sample = 0; sample < leg_samples; ++sample) {
        Children children = children_of(beam, input, sample);
        std::ranges::sort(children.likely);
        std::ranges::sort(children.unlikely, std::greater{});
        const int lowest = std::min(children.likely.front(), children.unlikely.back()) >> child_bits;
        const LegResult parents = beam;
        for (size_t rank = 0; rank < quick_candidates; ++rank) {
            const int16_t key = std::min(children.likely[rank], children.unlikely[rank]);
            const size_t slot = rank % 2 * 8 + rank / 2;  // as the sorting network leaves them
            const size_t parent = key & 15;
            beam.costs[slot] = static_cast<int16_t>((key >> child_bits) - lowest);
            beam.ancestors[slot] = parents.ancestors[parent];
            for (size_t n = 0; n <= sample / 4; ++n) beam.nibbles[n][slot] = parents.nibbles[n][parent];
            if (children.is_likely_high[parent] == ((key & 16) == 0))
                beam.nibbles[sample / 4][slot] |= 1 << sample % 4;
        }
        beam.spent = std::min(beam.spent + lowest - lowest_key_cost, INT16_MAX);
    }
    return beam;
}

#else

// Every 128-bit block holds the same candidates. With two blocks, one vector has the keys of both kinds of
// child.
using ByteLanes = hn::Repartition<uint8_t, ShortLanes>;
using ByteVector = hn::Vec<ByteLanes>;
constexpr size_t short_lanes = hn::MaxLanes(ShortLanes{});
constexpr size_t key_sets = 16 / short_lanes;

/// Eight lanes for the likely children, and eight for the others.
struct alignas(32) ByKind {
    int16_t lanes[16];

    constexpr ByKind(int likely, int unlikely, bool is_numbered = false) : lanes{} {
        for (int i = 0; i < 16; ++i)
            lanes[i] = static_cast<int16_t>((i < 8 ? likely : unlikely) ^ (is_numbered ? i % 8 : 0));
    }
};
constexpr ByKind error_offsets{-unit_drive, unit_drive};
// The unlikely children's keys are inverted while they are sorted, so they fall as the others rise.
constexpr ByKind unlikely_lanes{0, -1};
constexpr ByKind early_children{INT16_MIN, ~(INT16_MIN + 16), true};
constexpr ByKind late_children{INT16_MIN + 8, ~(INT16_MIN + 24), true};
constexpr ByKind forbidden_keys{forbidden_key, ~forbidden_key};

HWY_INLINE ShortVector of_set(const ByKind& values, size_t set) {
    return hn::Load(ShortLanes{}, values.lanes + set * short_lanes);
}

HWY_INLINE ByteVector look_up(const Bytes16& table, ByteVector indices) {
    return hn::TableLookupBytes(hn::LoadDup128(ByteLanes{}, table.data()), indices);
}

template <class Lane>
HWY_INLINE void store_block(hn::Vec<hn::Repartition<Lane, ShortLanes>> vector, Lane* to) {
    const hn::Repartition<Lane, ShortLanes> lanes;
    alignas(32) Lane blocks[32 / sizeof(Lane)];
    hn::Store(vector, lanes, blocks);
    std::memcpy(to, blocks, 16);
}

/// The lower key of each likely child and its unlikely partner.
HWY_INLINE ShortVector lower_of_kinds(ShortVector first_set, ShortVector last_set) {
#if HWY_MAX_BYTES >= 32
    last_set = hn::SwapAdjacentBlocks(last_set);
#endif
    return hn::Min(first_set, last_set);
}

/// Joins a low and a high byte for each candidate.
HWY_INLINE Shorts16 joined(ByteVector low, ByteVector high) {
    return {hn::BitCast(ShortLanes{}, hn::InterleaveLower(ByteLanes{}, low, high)),
            hn::BitCast(ShortLanes{}, hn::InterleaveUpper(ByteLanes{}, low, high))};
}

/// The low byte of each candidate.
HWY_INLINE ByteVector low_bytes(const Shorts16& keys) {
    alignas(16) static constexpr Bytes16 even_bytes{0, 2, 4, 6, 8, 10, 12, 14};
    const hn::Repartition<uint64_t, ShortLanes> halves;
    const auto gathered = [&](ShortVector vector) HWY_ATTR {
        return hn::BitCast(halves, hn::TableLookupBytes(hn::BitCast(ByteLanes{}, vector),
                                                        hn::LoadDup128(ByteLanes{}, even_bytes.data())));
    };
    return hn::BitCast(ByteLanes{}, hn::InterleaveLower(halves, gathered(keys.a), gathered(keys.b)));
}

template <bool HasRule>
class Beam {
public:
    HWY_INLINE Beam(const LegInput& input, const LegCosts& costs)
        : input_{input},
          costs_{hn::LoadDup128(ShortLanes{}, costs.data()), hn::LoadDup128(ShortLanes{}, costs.data() + 8)},
          drives_{first_drives(input.of_ancestor[0])},
          spent_{hn::Zero(ShortLanes{})},
          of_latest_high_{all(16 * input.of_bits.of_latest_high)},
          ancestors_{hn::And(hn::Iota(ByteLanes{}, 0), hn::Set(ByteLanes{}, 15))} {}

    /// Each nibble has its own copy of the loop, so that the earlier ones stay in registers.
    template <size_t Nibble = 0>
    HWY_INLINE void search() {
        nibbles_[Nibble] = hn::Zero(ByteLanes{});
        ByteVector bit = hn::Set(ByteLanes{}, 1);
#pragma GCC unroll 1
        for (size_t sample = 4 * Nibble; sample < 4 * Nibble + 4; ++sample) {
            step<Nibble>(sample, bit);
            bit = bit + bit;
        }
        if constexpr (Nibble + 1 < leg_nibbles) search<Nibble + 1>();
    }

    HWY_INLINE void store(LegResult& result) const {
        store_block(costs_.a, result.costs.data());
        store_block(costs_.b, result.costs.data() + 8);
        result.spent = hn::GetLane(spent_);
        store_block(ancestors_, result.ancestors.data());
        for (size_t n = 0; n < leg_nibbles; ++n) store_block(nibbles_[n], result.nibbles[n].data());
    }

private:
    static HWY_INLINE ShortVector all(int value) {
        return hn::Set(ShortLanes{}, static_cast<int16_t>(value));
    }

    static HWY_INLINE Shorts16 first_drives(const DriveTerms& terms) {
        return joined(hn::ShiftLeft<4>(hn::LoadDup128(ByteLanes{}, terms.fine.data())),
                      hn::LoadDup128(ByteLanes{}, terms.coarse.data()));
    }

    static HWY_INLINE ShortVector keys_of(ShortVector costs, ShortVector drives, size_t set,
                                          const ByKind& children) {
        const ShortVector errors = hn::SaturatedAdd(hn::Abs(drives), of_set(error_offsets, set));
        const ShortVector sums = hn::Min(costs + hn::MulHigh(errors, errors), all(highest_leg_cost));
        return hn::Xor(hn::ShiftLeft<child_bits>(sums), of_set(children, set));
    }

    /// Every parent may take at least one of its two bits, so 16 children are always left.
    template <size_t Nibble>
    HWY_INLINE void keep_rule(size_t sample, ByteVector is_low, ShortVector forbidden, Shorts16& keys) const {
        const ByteLanes bytes;
        ByteVector ones = look_up(input_.ones->of_ancestor[sample], ancestors_);
        for (size_t n = 0; n <= Nibble; ++n)
            ones = ones + look_up(input_.ones->of_bits[sample][n], nibbles_[n]);
        const ByteVector not_high = hn::VecFromMask(bytes, hn::Eq(ones, hn::Set(bytes, sacd::most_ones)));
        const ByteVector not_low =
            hn::VecFromMask(bytes, hn::Eq(ones, hn::Set(bytes, sacd::fewest_ones - 1)));
        const ByteVector is_forbidden = hn::IfThenElse(hn::MaskFromVec(is_low), not_low, not_high);
        const Shorts16 wide = joined(is_forbidden, is_forbidden);
        keys = {hn::IfThenElse(hn::MaskFromVec(wide.a), forbidden, keys.a),
                hn::IfThenElse(hn::MaskFromVec(wide.b), forbidden, keys.b)};
    }

    template <size_t Nibble>
    HWY_INLINE Shorts16 sorted_keys(size_t sample, ByteVector is_likely_low, size_t set) const {
        const ShortVector is_unlikely = of_set(unlikely_lanes, set);
        Shorts16 keys{keys_of(costs_.a, drives_.a, set, early_children),
                      keys_of(costs_.b, drives_.b, set, late_children)};
        if constexpr (HasRule)
            keep_rule<Nibble>(sample, hn::Xor(is_likely_low, hn::BitCast(ByteLanes{}, is_unlikely)),
                              of_set(forbidden_keys, set), keys);
        bitonic_sort(keys);
        return {hn::Xor(keys.a, is_unlikely), hn::Xor(keys.b, is_unlikely)};
    }

    template <size_t Nibble>
    HWY_INLINE void step(size_t sample, ByteVector bit) {
        const ByteLanes bytes;
        const ByteVector is_likely_low =
            low_bytes({hn::BroadcastSignBit(drives_.a), hn::BroadcastSignBit(drives_.b)});
        const Shorts16 first = sorted_keys<Nibble>(sample, is_likely_low, 0);
        const Shorts16 last =
            key_sets == 1 ? first : sorted_keys<Nibble>(sample, is_likely_low, key_sets - 1);
        const Shorts16 keys{lower_of_kinds(first.a, last.a), lower_of_kinds(first.b, last.b)};

        // The parents' next drives need not wait for the sort. Those past the end of the leg are not used.
        const size_t next = (sample + 1) % leg_samples;
        ByteVector coarse = look_up(input_.of_ancestor[next].coarse, ancestors_);
        ByteVector fine = look_up(input_.of_ancestor[next].fine, ancestors_);
        for (size_t n = 0; n <= Nibble; ++n) {
            coarse = coarse + look_up(input_.of_bits.terms[next][n].coarse, nibbles_[n]);
            fine = fine + look_up(input_.of_bits.terms[next][n].fine, nibbles_[n]);
        }

        const ByteVector children = low_bytes(keys);
        const ByteVector parents = hn::And(children, hn::Set(bytes, 15));
        const ByteVector is_unlikely = hn::VecFromMask(bytes, hn::TestBit(children, hn::Set(bytes, 16)));
        const ByteVector is_low = hn::Xor(hn::TableLookupBytes(is_likely_low, parents), is_unlikely);
        const Shorts16 if_low = joined(hn::TableLookupBytes(hn::ShiftLeft<4>(fine), parents),
                                       hn::TableLookupBytes(coarse + hn::ShiftRight<4>(fine), parents));
        const Shorts16 lows = joined(is_low, is_low);
        drives_ = {if_low.a + hn::AndNot(lows.a, of_latest_high_),
                   if_low.b + hn::AndNot(lows.b, of_latest_high_)};

        ancestors_ = hn::TableLookupBytes(ancestors_, parents);
        for (size_t n = 0; n <= Nibble; ++n) nibbles_[n] = hn::TableLookupBytes(nibbles_[n], parents);
        nibbles_[Nibble] = hn::Or(nibbles_[Nibble], hn::AndNot(is_low, bit));

        const ShortVector lowest =
            hn::ShiftRight<child_bits>(hn::Min(hn::Broadcast<0>(keys.a), hn::Broadcast<7>(keys.b)));
        costs_ = {hn::ShiftRight<child_bits>(keys.a) - lowest, hn::ShiftRight<child_bits>(keys.b) - lowest};
        spent_ = hn::SaturatedAdd(spent_, lowest - all(lowest_key_cost));
    }

    const LegInput input_;
    Shorts16 costs_, drives_;
    ShortVector spent_, of_latest_high_;
    ByteVector ancestors_, nibbles_[leg_nibbles];
};

template <bool HasRule>
HWY_NOINLINE LegResult search_beam(const LegInput& input, const LegCosts& costs) {
    Beam<HasRule> beam{input, costs};
    beam.search();
    LegResult result;
    beam.store(result);
    return result;
}

LegResult search_leg_of(const LegInput& input, const LegCosts& costs) {
    return input.ones ? search_beam<true>(input, costs) : search_beam<false>(input, costs);
}

#endif

LegResult search_one_leg(const std::array<DriveTerms, leg_samples>& of_ancestor, const BitDrives& of_bits,
                         const OnesTerms* ones, const LegCosts& costs) {
    return search_leg_of({of_ancestor, of_bits, ones}, costs);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(search_one_leg);

LegResult search_leg(const std::array<DriveTerms, leg_samples>& of_ancestor, const BitDrives& of_bits,
                     const OnesTerms* ones, const LegCosts& costs) {
    return HWY_DYNAMIC_DISPATCH(search_one_leg)(of_ancestor, of_bits, ones, costs);
}

}  // namespace bitrender
#endif
