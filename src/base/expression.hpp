// The one expression language: C's operators and precedence over numbers, names and $parameters.
// Parameters, the logic node and the gates of a Boolean network each evaluate it in their own way.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/value.hpp>
#include <functional>

namespace bitrender {

enum class Operation {
    number,
    name,
    parameter,
    call,
    negate,
    complement,
    logical_not,
    multiply,
    divide,
    remainder,
    add,
    subtract,
    shift_left,
    shift_right,
    less,
    less_equal,
    greater,
    greater_equal,
    equal,
    not_equal,
    bit_and,
    bit_xor,
    bit_or,
    logical_and,
    logical_or,
    choose,
};

struct Term {
    Operation operation;
    size_t operands = 0;
    size_t column = 0;  ///< counted from 1
    std::string text;   ///< the name, or the operator as it was written
    Number number;
};

/// Arithmetic that has no result, such as a division by zero.
class NoResult : public Error {
public:
    using Error::Error;
};

struct Expression {
    std::string text;
    std::vector<Term> terms;  ///< in postfix order

    /// Throws an Error that points at the column.
    static Expression parse(std::string_view text);
    /// The message, with the text around the column.
    std::string point_at(size_t column, std::string_view message) const;
    [[noreturn]] void refuse(size_t column, std::string_view message) const;

    /// Whether it uses ^ but no other bitwise operator or 0x number, so that the user may have meant a power.
    bool may_mean_power() const;
    /// Evaluates an expression of numbers and parameters. Whole numbers stay exact. As in C, the side
    /// of ?:, && or || that is not chosen may fail, for example by dividing by zero.
    Number evaluate(const std::function<Number(const std::string&)>& parameter) const;
};

}  // namespace bitrender
