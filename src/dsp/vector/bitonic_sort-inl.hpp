// Batcher's sorting network for 16 short integers in two vectors, or for 16 in each 128-bit block of wider
// ones. Highway compiles a kernel once for each target, hence its toggling include guard.
#if defined(BITRENDER_BITONIC_SORT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BITRENDER_BITONIC_SORT_INL
#undef BITRENDER_BITONIC_SORT_INL
#else
#define BITRENDER_BITONIC_SORT_INL
#endif

#include <hwy/highway.h>
#include <array>

#if HWY_TARGET != HWY_SCALAR

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using ShortLanes = hn::CappedTag<int16_t, 16>;
using ShortVector = hn::Vec<ShortLanes>;

struct Shorts16 {
    ShortVector a, b;

    HWY_INLINE Shorts16(ShortVector first, ShortVector second) : a{first}, b{second} {}
};

HWY_INLINE void order_pairs(Shorts16& keys) {
    keys = {hn::Min(keys.a, keys.b), hn::Max(keys.a, keys.b)};
}

template <class Group>
HWY_INLINE void interleave(Shorts16& keys) {
    const hn::Repartition<Group, ShortLanes> groups;
    const auto a = hn::BitCast(groups, keys.a);
    const auto b = hn::BitCast(groups, keys.b);
    keys = {hn::BitCast(ShortLanes{}, hn::InterleaveLower(groups, a, b)),
            hn::BitCast(ShortLanes{}, hn::InterleaveUpper(groups, a, b))};
}

template <class Group>
HWY_INLINE ShortVector reversed(ShortVector keys) {
    alignas(16) static constexpr auto order = [] {
        std::array<uint8_t, 16> sources{};
        for (size_t i = 0; i < 16; ++i) sources[i] = static_cast<uint8_t>(i ^ (16 - sizeof(Group)));
        return sources;
    }();
    const hn::Repartition<uint8_t, ShortLanes> bytes;
    return hn::BitCast(ShortLanes{},
                       hn::TableLookupBytes(hn::BitCast(bytes, keys), hn::LoadDup128(bytes, order.data())));
}

/// Merges sorted runs into runs of twice the length. The types are the sizes of the groups of keys that move.
template <class Reversed, class First, class... Later>
HWY_INLINE void merge_runs(Shorts16& keys) {
    interleave<First>(keys);
    keys.b = reversed<Reversed>(keys.b);
    order_pairs(keys);
    ((interleave<Later>(keys), order_pairs(keys)), ...);
}

/// Leaves the even ranks in `a`, and the odd ones in `b`. Every comparison is between the same lanes of the
/// two vectors, and one interleaving brings the next pairs into place.
HWY_INLINE void bitonic_sort(Shorts16& keys) {
    order_pairs(keys);
    merge_runs<int64_t, int64_t, int32_t>(keys);
    merge_runs<int32_t, int32_t, int16_t, int16_t>(keys);
    merge_runs<int16_t, int16_t, int16_t, int16_t, int16_t>(keys);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
#endif
