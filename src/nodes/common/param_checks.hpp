// Checks that a parameter table cannot express, and that several nodes need.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

/// Refuses a mask or a pattern that has bits past `width`.
void require_within_width(const Setup& setup, std::string_view param, unsigned width);
/// Refuses all but the first given of `params`, which say one thing in different ways.
void require_at_most_one(const Setup& setup, std::initializer_list<std::string_view> params);
/// Refuses a memory of the past that is larger than the limit.
void require_memory(const Setup& setup, std::string_view param, double bytes);

}  // namespace bitrender
