#include "dsp/bits/fixed_point.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bits/fixed_point.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The compiler vectorises these loops for each target.
HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

void encode_all(FixedPoint code, std::span<const double> samples, uint64_t* words) {
    for (size_t i = 0; i < samples.size(); ++i) words[i] = code.encode(samples[i]);
}

void decode_all(FixedPoint code, std::span<const uint64_t> words, double* samples) {
    for (size_t i = 0; i < words.size(); ++i) samples[i] = code.decode(words[i]);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(encode_all);
HWY_EXPORT(decode_all);

void FixedPoint::encode(std::span<const double> samples, uint64_t* words) const {
    HWY_DYNAMIC_DISPATCH(encode_all)(*this, samples, words);
}

void FixedPoint::decode(std::span<const uint64_t> words, double* samples) const {
    HWY_DYNAMIC_DISPATCH(decode_all)(*this, words, samples);
}

}  // namespace bitrender
#endif
