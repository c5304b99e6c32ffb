// Reads parameters whose value takes more than one call of Setup.
#pragma once

#include <bitrender/node.hpp>

#include "base/expression.hpp"

namespace bitrender {

/// The controls of all the items of a list.
std::vector<ControlId> controls_of(const Setup& setup, std::string_view param);
/// The parameter if it was given, and otherwise `usual`.
uint64_t whole_or(const Setup& setup, std::string_view param, uint64_t usual);
/// The list "frequencies", which must be empty or hold one for each of `count` things called `noun`.
std::vector<double> frequencies_for(const Setup& setup, size_t count, std::string_view noun);

/// The value of a $parameter in an expression over integers. A fraction is refused.
uint64_t whole_parameter(const Setup& setup, const Expression& expression, const Term& term);

/// The output of a generator that has "kind", "width" and "channels".
SignalFormat chosen_signal(const Setup& setup);

}  // namespace bitrender
