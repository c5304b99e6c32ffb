#include "dsp/encode/simple_modulator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/encode/simple_modulator.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Up to 64 steps after the first, with the same roundings as single steps. Vectors of one lane choose with
/// no branch, which would often be mispredicted.
template <bool SecondOrder, bool TieIsHigh>
HWY_INLINE uint64_t simple_steps(SimpleModulator::State& state, std::span<const double> samples,
                                 double feedback) {
    const hn::CappedTag<double, 1> tag;
    const auto reaches = [](auto a, auto b) HWY_ATTR { return TieIsHigh ? a >= b : a > b; };
    const auto once = hn::Set(tag, feedback);
    auto first = hn::Set(tag, state.first);
    auto second = hn::Set(tag, state.second);
    auto is_high = hn::Set(tag, state.last) > hn::Zero(tag);
    uint64_t word = 0;
    for (size_t i = 0; i < samples.size(); ++i) {
        // Both outcomes are worked out, so that the sums need not wait for the last bit.
        const auto sum = first + hn::Set(tag, samples[i]);
        first = hn::IfThenElse(is_high, sum - once, sum + once);
        if constexpr (SecondOrder) {
            const auto twice = hn::IfThenElse(is_high, once + once, hn::Neg(once + once));
            // Nor need the next bit wait for the subtraction, which never rounds across zero.
            is_high = reaches(second + first, twice);
            second = second + first - twice;
        } else {
            is_high = reaches(first, hn::Zero(tag));
        }
        uint8_t bit[8] = {};
        hn::StoreMaskBits(tag, is_high, bit);
        word |= uint64_t{bit[0]} << i;
    }
    state = {.first = hn::GetLane(first),
             .second = hn::GetLane(second),
             .last = hn::GetLane(hn::IfThenElse(is_high, hn::Set(tag, 1), hn::Set(tag, -1)))};
    return word;
}

template <bool SecondOrder, bool TieIsHigh>
HWY_INLINE void simple_words(SimpleModulator::State& state, std::span<const double> samples, double feedback,
                             BitSpan bits, size_t at) {
    for (size_t done = 0; done < samples.size(); done += 64) {
        const std::span<const double> run =
            samples.subspan(done, std::min<size_t>(64, samples.size() - done));
        write_bits(bits, at + done, run.size(), simple_steps<SecondOrder, TieIsHigh>(state, run, feedback));
    }
}

void modulate_simply(bool second_order, bool tie_is_high, SimpleModulator::State& state,
                     std::span<const double> samples, double feedback, BitSpan bits, size_t at) {
    if (second_order && tie_is_high) return simple_words<true, true>(state, samples, feedback, bits, at);
    if (second_order) return simple_words<true, false>(state, samples, feedback, bits, at);
    if (tie_is_high) return simple_words<false, true>(state, samples, feedback, bits, at);
    simple_words<false, false>(state, samples, feedback, bits, at);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(modulate_simply);

void SimpleModulator::process(std::span<const double> samples, double feedback, BitSpan bits, size_t at) {
    if (state_.last == 0 && !samples.empty()) {
        write_bits(bits, at++, 1, (*this)(samples[0], feedback) ? 1 : 0);
        samples = samples.subspan(1);
    }
    HWY_DYNAMIC_DISPATCH(modulate_simply)(second_order_, tie_is_high_, state_, samples, feedback, bits, at);
}

}  // namespace bitrender
#endif
