#include "dsp/automata/life.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/automata/life.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Runs up to one vector past `count`.
void next_lives(const uint8_t* cells, size_t count, std::span<const ptrdiff_t> distances,
                const LifeRule& rule, uint8_t* next) {
    const hn::CappedTag<uint8_t, PaddedGrid<uint8_t>::overrun> bytes;
    const auto zero = hn::Zero(bytes);
    const auto one = hn::Set(bytes, 1);
    const auto top = hn::Set(bytes, static_cast<uint8_t>(rule.states - 1));
    const std::span<const uint8_t> births = rule.births;
    const std::span<const uint8_t> survivals = rule.survivals;
    for (size_t i = 0; i < count; i += hn::Lanes(bytes)) {
        auto living = zero;
        for (const ptrdiff_t distance : distances)
            living = hn::SaturatedAdd(living,
                                      hn::IfThenElseZero(hn::LoadU(bytes, cells + i + distance) == one, one));
        const auto one_if_among = [&](std::span<const uint8_t> counts, auto otherwise) HWY_ATTR {
            for (const uint8_t wanted : counts)
                otherwise = hn::IfThenElse(living == hn::Set(bytes, wanted), one, otherwise);
            return otherwise;
        };
        const auto own = hn::LoadU(bytes, cells + i);
        const auto older = hn::IfThenZeroElse(own == top, own + one);
        const auto unless_dead = hn::IfThenElse(own == one, one_if_among(survivals, older), older);
        hn::StoreU(hn::IfThenElse(own == zero, one_if_among(births, zero), unless_dead), bytes, next + i);
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(next_lives);

void Life::step() {
    HWY_DYNAMIC_DISPATCH(next_lives)
    (grid_.row(0), grid_.extent(), grid_.neighbours(), rule_, grid_.next_row(0));
    grid_.advance();
}

}  // namespace bitrender
#endif
