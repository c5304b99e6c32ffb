#include "dsp/bits/word_logic.hpp"

#include <functional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bits/word_logic.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The compiler vectorises this loop for each target.
HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

template <class Logic>
HWY_INLINE void combine_with(const uint64_t* left, const uint64_t* right, std::span<uint64_t> result) {
    for (size_t i = 0; i < result.size(); ++i) result[i] = Logic{}(left[i], right[i]);
}

void combine_all(WordLogic logic, const uint64_t* left, const uint64_t* right, std::span<uint64_t> result) {
    switch (logic) {
        case WordLogic::bit_and: return combine_with<std::bit_and<>>(left, right, result);
        case WordLogic::bit_or: return combine_with<std::bit_or<>>(left, right, result);
        case WordLogic::bit_xor: return combine_with<std::bit_xor<>>(left, right, result);
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(combine_all);

void combine_words(WordLogic logic, std::span<const uint64_t> left, std::span<const uint64_t> right,
                   std::span<uint64_t> result) {
    HWY_DYNAMIC_DISPATCH(combine_all)(logic, left.data(), right.data(), result);
}

}  // namespace bitrender
#endif
