// Reads parameters whose value takes more than one call of Setup.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// The controls of all the items of a list.
std::vector<ControlId> controls_of(const Setup& setup, std::string_view param);
/// The parameter if it was given, and otherwise `usual`.
uint64_t whole_or(const Setup& setup, std::string_view param, uint64_t usual);
/// The output of a generator that has "kind", "width" and "channels".
SignalFormat chosen_signal(const Setup& setup);

}  // namespace bitrender
