#include "dsp/vector/levels.hpp"

#include <algorithm>
#include <bit>

#include "base/math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector/levels.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/each_vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

void scale_samples(std::span<const double> input, double factor, double offset, double* output) {
    for_each_vector(input.size(), [=](auto reals, size_t i) HWY_ATTR {
        hn::StoreU(hn::LoadU(reals, &input[i]) * hn::Set(reals, factor) + hn::Set(reals, offset), reals,
                   output + i);
    });
}

/// Magnitudes are in the order of their bit patterns, with NaN last. So one past the limit carries into the
/// sign bit when the headroom is added.
bool find_beyond(std::span<const double> samples, double limit) {
    constexpr uint64_t magnitude = UINT64_MAX >> 1;
    const uint64_t headroom = magnitude - std::bit_cast<uint64_t>(limit);
    uint64_t carries = 0;
    // The compiler vectorises this for each target.
    HWY_UNROLL(4)
    for (const double sample : samples) carries |= (std::bit_cast<uint64_t>(sample) & magnitude) + headroom;
    return carries > magnitude;
}

template <class V>
HWY_INLINE V nearest_whole(V steps) {
    const V bias = hn::Set(hn::DFromV<V>{}, math::rounding_bias);
    return (steps + bias) - bias;
}

template <class V>
HWY_INLINE V clipped(V steps, double full_scale) {
    const hn::DFromV<V> reals;
    return hn::Min(hn::Max(steps, hn::Set(reals, -full_scale)), hn::Set(reals, full_scale - 1));
}

template <class Tag>
HWY_INLINE hn::Vec<Tag> load_steps(Tag reals, const double* samples, double full_scale) {
    return clipped(hn::LoadU(reals, samples) * hn::Set(reals, full_scale), full_scale);
}

/// Random::triangular() of these words. Under the exponent of 2^20, half a word reads as that plus a
/// fraction.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_triangular(Tag reals, const uint64_t* random_words) {
    const hn::RebindToUnsigned<Tag> words;
    const auto halves = hn::LoadU(words, random_words);
    const auto exponent = hn::Set(reals, 0x1p20);
    return hn::Or(hn::BitCast(reals, hn::ShiftRight<32>(halves)), exponent) -
           hn::Or(hn::BitCast(reals, hn::And(halves, hn::Set(words, 0xFFFFFFFF))), exponent);
}

void round_samples(std::span<const double> input, double full_scale, double* output) {
    const double step = 1 / full_scale;
    for_each_vector(input.size(), [=](auto reals, size_t i) HWY_ATTR {
        hn::StoreU(nearest_whole(load_steps(reals, &input[i], full_scale)) * hn::Set(reals, step), reals,
                   output + i);
    });
}

/// Rounds whole vectors for as long as they need no dither. Returns how many samples that was.
HWY_INLINE size_t round_while_on_steps(std::span<const double> input, double full_scale, double* output) {
    const Reals reals;
    const RealVector step = hn::Set(reals, 1 / full_scale);
    size_t done = 0;
    for (; done + vector_lanes <= input.size(); done += vector_lanes) {
        const RealVector steps = load_steps(reals, &input[done], full_scale);
        const RealVector whole = nearest_whole(steps);
        if (!hn::AllTrue(reals, whole == steps)) break;
        hn::StoreU(whole * step, reals, output + done);
    }
    return done;
}

void dither_samples(std::span<const double> input, double full_scale, Random random, uint64_t position,
                    double* output) {
    constexpr size_t piece = 256;
    alignas(64) uint64_t random_words[piece];
    const double step = 1 / full_scale;
    for (size_t first = 0; first < input.size();) {
        first += round_while_on_steps(input.subspan(first), full_scale, output + first);
        const size_t count = std::min(piece, input.size() - first);
        for (size_t i = 0; i < count; ++i) random_words[i] = random.word(position + first + i);
        for_each_vector(count, [&](auto reals, size_t i) HWY_ATTR {
            const auto steps = load_steps(reals, &input[first + i], full_scale);
            const auto noise =
                hn::IfThenZeroElse(nearest_whole(steps) == steps, load_triangular(reals, random_words + i));
            hn::StoreU(clipped(nearest_whole(steps + noise), full_scale) * hn::Set(reals, step), reals,
                       output + first + i);
        });
        first += count;
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(scale_samples);
HWY_EXPORT(find_beyond);
HWY_EXPORT(round_samples);
HWY_EXPORT(dither_samples);

void scale_and_offset(std::span<const double> input, double factor, double offset, double* output) {
    HWY_DYNAMIC_DISPATCH(scale_samples)(input, factor, offset, output);
}

bool any_beyond(std::span<const double> samples, double limit) {
    return HWY_DYNAMIC_DISPATCH(find_beyond)(samples, limit);
}

void round_to_steps(std::span<const double> input, double full_scale, double* output) {
    HWY_DYNAMIC_DISPATCH(round_samples)(input, full_scale, output);
}

void dither_to_steps(std::span<const double> input, double full_scale, Random random, uint64_t position,
                     double* output) {
    HWY_DYNAMIC_DISPATCH(dither_samples)(input, full_scale, random, position, output);
}

}  // namespace bitrender
#endif
