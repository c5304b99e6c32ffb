#include "dsp/search.hpp"

#include <algorithm>

#include "dsp/simd.hpp"

namespace bitrender {
namespace {

/// A healthy loop's mean squared error is below 0.4, even at the limit of its input.
constexpr double runaway_cost_of_a_word = 64;

}  // namespace

void Search::restart(const LoopState& state, size_t candidates) {
    candidates_.count = candidates;
    for (size_t slot = 0; slot < simd::padded(candidates); ++slot) {
        for (size_t i = 0; i < filter_.order; ++i) candidates_.state[i][slot] = state[i];
        candidates_.cost[slot] = slot == 0 ? 0 : Candidates::vacant;
    }
    ancestors_.clear();
}

size_t Search::cheapest() const {
    const double* costs = candidates_.cost;
    return std::min_element(costs, costs + simd::padded(candidates_.count)) - costs;
}

bool Search::run_block(const double* input, LoopOutcome& before, LoopOutcome& latest) {
    const size_t slots = simd::padded(candidates_.count);
    for (size_t slot = 0; slot < slots; ++slot) candidates_.past[slot].ancestor = slot;

    for (size_t word = 0; word < latest.bits.size(); ++word) {
        search_word(filter_, input + 64 * word, candidates_);
        const double least = candidates_.cost[cheapest()];
        if (!(least < runaway_cost_of_a_word)) return false;
        for (size_t slot = 0; slot < slots; ++slot) {
            candidates_.cost[slot] -= least;
            candidates_.past[slot].bits[word] = candidates_.recent[slot];
        }
    }

    const size_t best = cheapest();
    const size_t settled = candidates_.past[best].ancestor;
    if (!ancestors_.empty()) before = ancestors_[settled];
    ancestors_.resize(slots);
    for (size_t slot = 0; slot < slots; ++slot) {
        if (candidates_.past[slot].ancestor != settled) candidates_.cost[slot] = Candidates::vacant;
        ancestors_[slot].bits = candidates_.past[slot].bits;
        for (size_t i = 0; i < filter_.order; ++i) ancestors_[slot].state[i] = candidates_.state[i][slot];
    }
    latest = ancestors_[best];
    return true;
}

}  // namespace bitrender
