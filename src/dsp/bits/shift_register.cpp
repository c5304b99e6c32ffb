#include "dsp/bits/shift_register.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bits/shift_register.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Fills a multiple of 64 words. The register is linear, so the bits that it feeds in next are the XOR of the
/// `leaps` of its own bits, and each word is a window on those.
void leap_register(uint64_t value, std::span<const uint64_t> leaps, std::span<uint64_t> words) {
    const uint64_t within = ones(leaps.size());
    for (size_t first = 0; first < words.size(); first += 64) {
        uint64_t fed_in = 0;
        for (size_t bit = 0; bit < leaps.size(); ++bit) fed_in ^= leaps[bit] & -(value >> bit & 1);
        const hn::CappedTag<uint64_t, simd::lanes> tag;
        for (size_t i = 0; i < 64; i += hn::Lanes(tag)) {
            const auto steps = hn::Iota(tag, i);
            const auto window =
                hn::Or(hn::Set(tag, value << 1) << steps, hn::Set(tag, fed_in) >> (hn::Set(tag, 63) - steps));
            hn::StoreU(hn::And(window, hn::Set(tag, within)), tag, &words[first + i]);
        }
        value = fed_in;
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(leap_register);

void Lfsr::prepare_leaps(uint64_t mask) {
    if (!leaps_.empty() && mask == leap_mask_) return;
    leap_mask_ = mask;
    leaps_.assign(width_, 0);
    for (unsigned bit = 0; bit < width_; ++bit) {
        uint64_t value = uint64_t{1} << bit;
        for (int step = 0; step < 64; ++step) {
            value = after(value, mask);
            leaps_[bit] = leaps_[bit] << 1 | (value & 1);
        }
    }
}

void Lfsr::process(Control<uint64_t> mask, Control<uint64_t> seed, std::span<uint64_t> words) {
    size_t done = 0;
    if (form_ == Form::fibonacci && !mask.moves() && !seed.moves() && words.size() >= 64) {
        // Only a single step heeds the bits of a new seed that lie past the width.
        if (reload(seed[0])) words[done++] = (*this)(mask[0], seed[0]);
        prepare_leaps(mask[0]);
        const size_t count = (words.size() - done) / 64 * 64;
        HWY_DYNAMIC_DISPATCH(leap_register)(value_, leaps_, words.subspan(done, count));
        done += count;
        value_ = words[done - 1];
    }
    for (; done < words.size(); ++done) words[done] = (*this)(mask[done], seed[done]);
}

uint64_t maximal_length_mask(unsigned width) {
    // Primitive polynomials with two taps where there is one and otherwise four, the taps as high as they go.
    constexpr uint64_t masks[64] = {0x1,
                                    0x3,
                                    0x6,
                                    0xC,
                                    0x14,
                                    0x30,
                                    0x60,
                                    0xB8,
                                    0x110,
                                    0x240,
                                    0x500,
                                    0xCA0,
                                    0x1B00,
                                    0x3500,
                                    0x6000,
                                    0xB400,
                                    0x12000,
                                    0x20400,
                                    0x72000,
                                    0x90000,
                                    0x140000,
                                    0x300000,
                                    0x420000,
                                    0xD80000,
                                    0x1200000,
                                    0x3880000,
                                    0x7200000,
                                    0x9000000,
                                    0x14000000,
                                    0x32800000,
                                    0x48000000,
                                    0xA3000000,
                                    0x100080000,
                                    0x262000000,
                                    0x500000000,
                                    0x801000000,
                                    0x1940000000,
                                    0x3180000000,
                                    0x4400000000,
                                    0x9C00000000,
                                    0x12000000000,
                                    0x29400000000,
                                    0x63000000000,
                                    0xA6000000000,
                                    0x1B0000000000,
                                    0x20E000000000,
                                    0x420000000000,
                                    0x894000000000,
                                    0x1008000000000,
                                    0x2E00000000000,
                                    0x6900000000000,
                                    0x9000000000000,
                                    0x1C400000000000,
                                    0x24A00000000000,
                                    0x40000040000000,
                                    0xA9000000000000,
                                    0x102000000000000,
                                    0x200004000000000,
                                    0x548000000000000,
                                    0xC00000000000000,
                                    0x1C80000000000000,
                                    0x2580000000000000,
                                    0x6000000000000000,
                                    0xD800000000000000};
    return masks[width - 1];
}

}  // namespace bitrender
#endif
