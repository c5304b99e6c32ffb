#include "dsp/bits/serialise.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bits/serialise.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Does whole pieces only, and returns how many words that was. The compiler vectorises the loops.
size_t serialise_pieces(std::span<const uint64_t> words, unsigned width, BitSpan bits) {
    constexpr size_t piece = 512;
    HWY_ALIGN uint64_t scratch[2][piece];
    size_t first = 0;
    for (; first + piece <= words.size(); first += piece) {
        // Neighbours are joined until they fill most of a word, which leaves few to be placed one by one.
        const uint64_t* joined = &words[first];
        uint64_t* unused = scratch[0];
        uint64_t* other = scratch[1];
        size_t count = piece;
        size_t length = width;
        for (; length <= 32; length *= 2) {
            count /= 2;
            const uint64_t low = ones(length);
            for (size_t i = 0; i < count; ++i)
                unused[i] = joined[2 * i] << length | (joined[2 * i + 1] & low);
            joined = unused;
            std::swap(unused, other);
        }
        for (size_t i = 0; i < count; ++i) unused[i] = mirror(joined[i], length);

        const BitSpan target = bits.subspan(first / 64 * width, piece / 64 * width);
        size_t placed = 0;
        if (length % 8 == 0) {
            // Each store spills zeros into the place of the next, so the last must take the careful way.
            for (uint8_t* bytes = bytes_of(target).data(); placed + 1 < count; ++placed, bytes += length / 8)
                std::memcpy(bytes, &unused[placed], 8);
        }
        for (; placed < count; ++placed) write_bits(target, placed * length, length, unused[placed]);
    }
    return first;
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(serialise_pieces);

void serialise(std::span<const uint64_t> words, unsigned width, BitSpan bits) {
    for (size_t i = HWY_DYNAMIC_DISPATCH(serialise_pieces)(words, width, bits); i < words.size(); ++i)
        write_bits(bits, i * width, width, mirror(words[i], width));
}

}  // namespace bitrender
#endif
