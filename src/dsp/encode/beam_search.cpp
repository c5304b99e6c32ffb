#include "dsp/encode/beam_search.hpp"

#include <algorithm>

#include "dsp/vector/simd.hpp"

namespace bitrender {
namespace {

/// A healthy loop's mean squared error is below 0.4, even at the limit of its input.
constexpr double runaway_cost_of_a_word = 64;

}  // namespace

void Candidates::restart(const LoopState& start, size_t most) {
    count = most;
    for (size_t slot = 0; slot < simd::padded(count); ++slot) {
        for (size_t i = 0; i < highest_order; ++i) state[i][slot] = start[i];
        cost[slot] = slot == 0 ? 0 : vacant;
    }
}

size_t Candidates::cheapest() const {
    return std::min_element(cost, cost + simd::padded(count)) - cost;
}

BeamSearch::BeamSearch(const NoiseShaping& shaping, Rate rate)
    : filters_{shaping.filters(rate)}, rule_{shaping.rule} {
    if (shaping.method == Method::classic) return;
    for (const LoopFilter& filter : filters_) tables_.push_back(std::make_shared<LegTables>(filter));
}

void BeamSearch::restart(const LoopOutcome& start, size_t candidates) {
    candidates_.restart(start.state, candidates);
    std::ranges::fill(candidates_.recent, start.bits.back());
    ancestors_.clear();
}

bool BeamSearch::run_block(size_t gentleness, const double* input, LoopOutcome& before, LoopOutcome& latest) {
    const size_t chosen = std::min(gentleness, filters_.size() - 1);
    const size_t slots = simd::padded(candidates_.count);
    for (size_t slot = 0; slot < slots; ++slot) candidates_.past[slot].ancestor = slot;

    for (size_t word = 0; word < latest.bits.size(); ++word) {
        if (tables_.empty()) {
            search_word(filters_[chosen], input + 64 * word, candidates_);
        } else {
            quick_search_word(*tables_[chosen], rule_, input + 64 * word, candidates_);
        }
        const double least = candidates_.cost[candidates_.cheapest()];
        if (!(least < runaway_cost_of_a_word)) return false;
        for (size_t slot = 0; slot < slots; ++slot) {
            candidates_.cost[slot] -= least;
            candidates_.past[slot].bits[word] = candidates_.recent[slot];
        }
    }

    const size_t best = candidates_.cheapest();
    const size_t settled = candidates_.past[best].ancestor;
    if (!ancestors_.empty()) before = ancestors_[settled];
    ancestors_.resize(slots);
    for (size_t slot = 0; slot < slots; ++slot) {
        if (candidates_.past[slot].ancestor != settled) candidates_.cost[slot] = Candidates::vacant;
        ancestors_[slot].bits = candidates_.past[slot].bits;
        for (size_t i = 0; i < filter().order; ++i) ancestors_[slot].state[i] = candidates_.state[i][slot];
    }
    latest = ancestors_[best];
    return true;
}

}  // namespace bitrender
