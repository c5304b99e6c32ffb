// Eight doubles as one value, in as many vectors as the target needs. Highway compiles a kernel once for
// each target, hence its toggling include guard.
#if defined(BITRENDER_VEC8_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BITRENDER_VEC8_INL
#undef BITRENDER_VEC8_INL
#else
#define BITRENDER_VEC8_INL
#endif

#include <hwy/highway.h>

#include "dsp/vector/simd.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Reals = hn::CappedTag<double, simd::lanes>;
using RealVector = hn::Vec<Reals>;
constexpr size_t vector_lanes = hn::MaxLanes(Reals{});

template <class V>
HWY_INLINE double sum_by_halves(V vector) {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (hn::MaxLanes(hn::DFromV<V>{}) > 1) {
        const hn::Half<hn::DFromV<V>> half;
        return sum_by_halves(hn::Add(hn::LowerHalf(half, vector), hn::UpperHalf(half, vector)));
    }
#endif
    return hn::GetLane(vector);
}

struct Vec8 {
    static constexpr size_t parts = simd::lanes / vector_lanes;
    RealVector part[parts];

    static HWY_INLINE Vec8 all(double value) {
        Vec8 result;
        for (RealVector& vector : result.part) vector = hn::Set(Reals{}, value);
        return result;
    }
    static HWY_INLINE Vec8 load(const double* from) {
        Vec8 result;
        for (size_t i = 0; i < parts; ++i) result.part[i] = hn::LoadU(Reals{}, from + i * vector_lanes);
        return result;
    }
    HWY_INLINE void store(double* to) const {
        for (size_t i = 0; i < parts; ++i) hn::StoreU(part[i], Reals{}, to + i * vector_lanes);
    }
    /// Adds the upper half of the lanes to the lower, until one is left.
    HWY_INLINE double sum() const {
        Vec8 folded = *this;
        for (size_t half = parts / 2; half > 0; half /= 2) {
            for (size_t i = 0; i < half; ++i) folded.part[i] = hn::Add(folded.part[i], folded.part[i + half]);
        }
        return sum_by_halves(folded.part[0]);
    }
};

// No fused multiply-add: only some targets have it, and it rounds differently.

HWY_INLINE Vec8 operator+(Vec8 a, const Vec8& b) {
    for (size_t i = 0; i < Vec8::parts; ++i) a.part[i] = hn::Add(a.part[i], b.part[i]);
    return a;
}
HWY_INLINE Vec8 operator-(Vec8 a, const Vec8& b) {
    for (size_t i = 0; i < Vec8::parts; ++i) a.part[i] = hn::Sub(a.part[i], b.part[i]);
    return a;
}
HWY_INLINE Vec8 operator*(Vec8 a, const Vec8& b) {
    for (size_t i = 0; i < Vec8::parts; ++i) a.part[i] = hn::Mul(a.part[i], b.part[i]);
    return a;
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
