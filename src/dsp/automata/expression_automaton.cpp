#include "dsp/automata/expression_automaton.hpp"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/automata/expression_automaton.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Adds up each cell's neighbours, or if there are `states`, counts those that are in the cell's entry.
void tally_neighbours(const uint64_t* cells, std::span<const ptrdiff_t> distances, const uint64_t* states,
                      std::span<uint64_t> tallies) {
    const auto tally = [&](auto words, size_t i) HWY_ATTR {
        auto total = hn::Zero(words);
        if (states) {
            const auto wanted = hn::LoadU(words, states + i);
            for (const ptrdiff_t distance : distances)
                total = total - hn::VecFromMask(words, hn::LoadU(words, cells + i + distance) == wanted);
        } else {
            for (const ptrdiff_t distance : distances) total = total + hn::LoadU(words, cells + i + distance);
        }
        hn::StoreU(total, words, tallies.data() + i);
    };
    const hn::ScalableTag<uint64_t> vector;
    size_t i = 0;
    for (; i + hn::Lanes(vector) <= tallies.size(); i += hn::Lanes(vector)) tally(vector, i);
    for (; i < tallies.size(); ++i) tally(hn::CappedTag<uint64_t, 1>{}, i);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(tally_neighbours);

ExpressionAutomaton::ExpressionAutomaton(std::span<const double> cells, const CellGrid& grid, CellRule rule,
                                         Random random)
    : rule_{std::move(rule)},
      grid_{cells, grid, rule_.offsets},
      random_{random},
      sums_(grid.width),
      xs_(grid.width),
      ys_(grid.width),
      times_(grid.width) {
    for (const CellOffset& offset : rule_.offsets) distances_.push_back(grid_.distance(offset));
    std::iota(xs_.begin(), xs_.end(), 0);
}

void ExpressionAutomaton::step() {
    std::ranges::fill(times_, generation_);
    for (size_t y = 0; y < grid_.height(); ++y) step_row(y);
    grid_.advance();
    ++generation_;
}

void ExpressionAutomaton::step_row(size_t y) {
    const uint64_t* row = grid_.row(y);
    if (rule_.reads_sum) HWY_DYNAMIC_DISPATCH(tally_neighbours)(row, grid_.neighbours(), nullptr, sums_);
    std::ranges::fill(ys_, uint64_t{y});
    inputs_ = {row, sums_.data(), xs_.data(), ys_.data(), times_.data()};
    for (const ptrdiff_t distance : distances_) inputs_.push_back(row + distance);

    const std::span next{grid_.next_row(y), grid_.width()};
    rule_.program.run(inputs_, next, [this, y](const LogicProgram::Call& call) { answer(call, y); });
    const uint64_t states = rule_.states;
    for (uint64_t& state : next) {
        if (state < states) continue;
        const int64_t rest = static_cast<int64_t>(state) % static_cast<int64_t>(states);
        state = rest < 0 ? rest + states : rest;
    }
}

void ExpressionAutomaton::answer(const LogicProgram::Call& call, size_t y) const {
    using Function = CellRule::Function;
    const CellRule::Site site = rule_.sites[call.function];
    const size_t arguments = call.arguments.size();
    // Gives `function` the index within the run, and the first and last arguments.
    const auto each = [result = call.result, first = call.arguments.front(),
                       last = call.arguments.back()](auto function) {
        for (size_t i = 0; i < result.size(); ++i)
            result[i] = function(i, static_cast<int64_t>(first[i]), static_cast<int64_t>(last[i]));
    };
    switch (site.function) {
        case Function::count:
            return HWY_DYNAMIC_DISPATCH(tally_neighbours)(grid_.row(y) + call.first, grid_.neighbours(),
                                                          call.arguments[0], call.result);
        case Function::at:
            return each([&](size_t i, int64_t dx, int64_t dy) {
                return grid_.at(call.first + i, y, dx, arguments == 2 ? dy : 0);
            });
        case Function::random:
            return each([stream = random_.fork(site.ordinal).fork(generation_),
                         cell = y * grid_.width() + call.first](size_t i, int64_t count, int64_t) {
                return count > 0 ? stream.below(count, cell + i) : 0;
            });
        case Function::min: return each([](size_t, int64_t a, int64_t b) { return std::min(a, b); });
        case Function::max: return each([](size_t, int64_t a, int64_t b) { return std::max(a, b); });
        case Function::abs: return each([](size_t, uint64_t a, int64_t sign) { return sign < 0 ? -a : a; });
        case Function::pick:
            return each([&](size_t i, uint64_t index, int64_t) {
                return index < arguments - 1 ? call.arguments[index + 1][i] : 0;
            });
    }
}

}  // namespace bitrender
#endif
