// JavaScript's Math.
#pragma once

#include <optional>
#include <string_view>

namespace bitrender::bytebeat {

struct MathFunction {
    std::string_view name;
    double (*apply)(double, double);  ///< most ignore the second
    int arguments = 1;
    /// Set for one that takes any number of arguments, in turn: its result for none.
    std::optional<double> start;
};

/// Null if there is none. `random` is not among them, since it is no function of its arguments.
const MathFunction* find_math_function(std::string_view name);
std::optional<double> find_math_constant(std::string_view name);

}  // namespace bitrender::bytebeat
