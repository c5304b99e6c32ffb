// Checks that a parameter table cannot express, and that several nodes need.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// Refuses a mask or a pattern that has bits past `width`.
void require_within_width(const Setup& setup, std::string_view param, unsigned width);
/// Refuses a node that sets more than one of `params`, which are alternative ways to say one thing.
void require_at_most_one(const Setup& setup, std::initializer_list<std::string_view> params);
/// Refuses a delay line or other history that would exceed the memory limit.
void require_memory(const Setup& setup, std::string_view param, double bytes);

}  // namespace bitrender
