#include "dsp/vector/three_bytes.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector/three_bytes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

void store_low_bytes(std::span<const uint32_t> words, char* bytes) {
    size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::Full128<uint32_t> four_words;
    const hn::Full128<uint8_t> sixteen_bytes;
    alignas(16) static constexpr uint8_t sources[16]{0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
    const auto order = hn::Load(sixteen_bytes, sources);
    // Each store spills four bytes, so two more words must follow and cover them.
    HWY_UNROLL(4)
    for (; i + 6 <= words.size(); i += 4) {
        const auto loose = hn::BitCast(sixteen_bytes, hn::LoadU(four_words, &words[i]));
        hn::StoreU(hn::TableLookupBytes(loose, order), sixteen_bytes,
                   reinterpret_cast<uint8_t*>(bytes + 3 * i));
    }
#endif
    for (; i < words.size(); ++i) std::memcpy(bytes + 3 * i, &words[i], 3);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(store_low_bytes);

void store_three_bytes(std::span<const uint32_t> words, char* bytes) {
    HWY_DYNAMIC_DISPATCH(store_low_bytes)(words, bytes);
}

}  // namespace bitrender
#endif
