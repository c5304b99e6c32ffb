// The loop of a kernel that treats every sample alike. Highway compiles a kernel once for each target, hence
// the toggling include guard.
#if defined(BITRENDER_EACH_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BITRENDER_EACH_VECTOR_INL
#undef BITRENDER_EACH_VECTOR_INL
#else
#define BITRENDER_EACH_VECTOR_INL
#endif

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Calls step(tag, index) for each whole vector of doubles, and then with a tag of one lane for the rest.
template <class Step>
HWY_INLINE void for_each_vector(size_t count, Step step) {
    size_t i = 0;
    HWY_UNROLL(2)
    for (; i + vector_lanes <= count; i += vector_lanes) step(Reals{}, i);
    for (; i < count; ++i) step(hn::CappedTag<double, 1>{}, i);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
