#include "dsp/automata/hodgepodge.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/automata/hodgepodge.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Runs up to one vector past `count`.
void next_states(const float* cells, size_t count, std::span<const ptrdiff_t> distances,
                 const Hodgepodge::Rule& rule, float* next) {
    const hn::CappedTag<float, 16> floats;
    const hn::RebindToSigned<decltype(floats)> integers;
    const auto all = [&](float value) HWY_ATTR { return hn::Set(floats, value); };
    const auto whole = [&](auto value)
                           HWY_ATTR { return hn::ConvertTo(floats, hn::ConvertTo(integers, value)); };
    const auto one = all(1);
    const auto top = all(static_cast<float>(rule.states - 1));
    const auto share = all(rule.halves ? 0.5F : 1);
    for (size_t i = 0; i < count; i += hn::Lanes(floats)) {
        auto sum = hn::Zero(floats);
        auto sick = sum;
        auto ill = sum;
        for (const ptrdiff_t distance : distances) {
            const auto state = hn::LoadU(floats, cells + i + distance);
            sum = sum + state;
            sick = sick + hn::Min(state, one);
            ill = ill + hn::IfThenElseZero(state == top, one);
        }
        const auto infected = whole((sick - ill) * share);
        const auto if_healthy = whole(infected / all(rule.r1)) + whole(whole(ill * share) / all(rule.r2));
        const auto if_infected = whole(sum / hn::Max(infected, one)) + all(rule.k);
        const auto own = hn::LoadU(floats, cells + i);
        hn::StoreU(
            hn::IfThenZeroElse(own == top, hn::Min(hn::IfThenElse(own < one, if_healthy, if_infected), top)),
            floats, next + i);
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(next_states);

void Hodgepodge::step() {
    HWY_DYNAMIC_DISPATCH(next_states)
    (grid_.row(0), grid_.extent(), grid_.neighbours(), rule_, grid_.next_row(0));
    grid_.advance();
}

}  // namespace bitrender
#endif
