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

Hodgepodge::Hodgepodge(std::span<const double> cells, const Grid& grid, const Rule& rule)
    : grid_{grid}, rule_{rule} {
    constexpr size_t overrun = 16;
    for (const Offset& offset : grid.neighbourhood)
        margin_ = std::max<size_t>(
            {margin_, static_cast<size_t>(std::abs(offset.x)), static_cast<size_t>(std::abs(offset.y))});
    stride_ = grid.width + 2 * margin_;
    for (const Offset& offset : grid.neighbourhood)
        distances_.push_back(offset.y * static_cast<ptrdiff_t>(stride_) + offset.x);
    cells_.resize(stride_ * (grid.height + 2 * margin_) + overrun);
    next_ = cells_;
    for (size_t row = 0; row < grid.height; ++row)
        std::copy_n(&cells[row * grid.width], grid.width, &cells_[place_of(row)]);
}

void Hodgepodge::fill_margins() {
    const size_t width = grid_.width;
    const size_t height = grid_.height;
    for (size_t row = 0; row < height; ++row) {
        float* line = &cells_[place_of(row)];
        for (size_t i = 0; i < margin_; ++i) {
            *(line - 1 - i) = grid_.is_torus ? line[width - 1 - i % width] : 0;
            line[width + i] = grid_.is_torus ? line[i % width] : 0;
        }
    }
    const auto copy_line = [&](size_t row, size_t padded_row) {
        float* line = &cells_[padded_row * stride_];
        if (grid_.is_torus) {
            std::copy_n(&cells_[(row + margin_) * stride_], stride_, line);
        } else {
            std::fill_n(line, stride_, 0);
        }
    };
    for (size_t i = 0; i < margin_; ++i) {
        copy_line(height - 1 - i % height, margin_ - 1 - i);
        copy_line(i % height, margin_ + height + i);
    }
}

void Hodgepodge::step() {
    fill_margins();
    // The margins between the rows are worked out too, and then overwritten: one long loop is quicker.
    const size_t count = place_of(grid_.height - 1) + grid_.width - place_of(0);
    HWY_DYNAMIC_DISPATCH(next_states)(&cells_[place_of(0)], count, distances_, rule_, &next_[place_of(0)]);
    std::swap(cells_, next_);
}

void Hodgepodge::copy_to(std::span<double> cells) const {
    for (size_t row = 0; row < grid_.height; ++row)
        std::copy_n(&cells_[place_of(row)], grid_.width, &cells[row * grid_.width]);
}

}  // namespace bitrender
#endif
