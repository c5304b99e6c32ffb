// Floats for the sums that only steer a decision, and are then rounded to small integers. Highway compiles a
// kernel once for each target, hence its toggling include guard.
#if defined(BITRENDER_ROUNDED_FLOATS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BITRENDER_ROUNDED_FLOATS_INL
#undef BITRENDER_ROUNDED_FLOATS_INL
#else
#define BITRENDER_ROUNDED_FLOATS_INL
#endif

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

using Floats = hn::CappedTag<float, 8>;
using FloatVector = hn::Vec<Floats>;
constexpr size_t float_lanes = hn::MaxLanes(Floats{});

/// Added to a float of up to 2^22, this leaves its nearest whole number in the low bits.
constexpr float rounding_bias = 0x1.8p23F;

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
