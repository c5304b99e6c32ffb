// What the three automata share: their first generation and their clock.
#pragma once

#include "nodes/common/basics.hpp"

namespace bitrender {

/// Adds "init", "step_rate", "skip" and "rate".
std::vector<Param> with_automaton_params(std::vector<Param> own, const char* usual_init);

/// The cells that "init" describes, from 0 to layout.full_scale. They are whole unless layout.states is 0.
std::vector<double> first_generation(const Setup& setup, const FrameLayout& layout);
/// The values of a text with one digit per value; past 9 the digits are a to z.
std::vector<double> digits_of(const Setup& setup, std::string_view param, std::string_view text,
                              size_t states);

enum class Stepping {
    whole_periods,  ///< every floor(rate / step_rate) samples, as in the BitDSP library
    exact_time,
};

/// `generation(steps, cells)` advances the automaton by `steps` and writes its cells.
Plan automaton_plan(const Setup& setup, FrameLayout layout, Stepping stepping,
                    std::function<void(uint64_t, std::span<double>)> generation);

template <class Automaton>
auto generations_of(Automaton automaton) {
    return [automaton = std::move(automaton)](uint64_t steps, std::span<double> cells) mutable {
        for (; steps > 0; --steps) automaton.step();
        automaton.copy_to(cells);
    };
}

}  // namespace bitrender
