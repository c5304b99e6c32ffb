// What the automata share: their first generation and their clock.
#pragma once

#include "nodes/common/basics.hpp"

namespace bitrender {

/// Adds "init", "step_rate", "skip" and "rate".
std::vector<Param> with_automaton_params(std::vector<Param> own, const char* usual_init,
                                         std::string_view other_inits = {});

/// The cells that "init" describes, from 0 to layout.full_scale. They are whole unless layout.states is 0.
std::vector<double> first_generation(const Setup& setup, const FrameLayout& layout);
/// The values of a text with one digit per value; past 9 the digits are a to z.
std::vector<double> digits_of(const Setup& setup, std::string_view param, std::string_view text,
                              size_t states);

enum class Stepping {
    whole_periods,  ///< every floor(rate / step_rate) samples, as in the BitDSP library
    exact_time,
};

/// Where a frame falls, for reading the parameters that move.
struct Moment {
    const Block& block;
    size_t tick;

    unsigned whole(ControlId id) const { return static_cast<unsigned>(block.whole(id)[tick]); }
};

/// Advances the automaton by so many steps, and writes its cells.
using Generations = std::function<void(const Moment&, uint64_t, std::span<double>)>;

Plan automaton_plan(const Setup& setup, FrameLayout layout, Stepping stepping, Generations generation);

/// `rule_at(moment)` gives the rule for the steps that lead to a frame.
template <class Automaton, class RuleAt = std::nullptr_t>
Generations generations_of(Automaton automaton, [[maybe_unused]] RuleAt rule_at = nullptr) {
    return [=, automaton = std::move(automaton)]([[maybe_unused]] const Moment& moment, uint64_t steps,
                                                 std::span<double> cells) mutable {
        if constexpr (!std::is_null_pointer_v<RuleAt>) automaton.set_rule(rule_at(moment));
        for (; steps > 0; --steps) automaton.step();
        automaton.copy_to(cells);
    };
}

}  // namespace bitrender
