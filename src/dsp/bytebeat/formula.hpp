// A bytebeat formula as a tree of JavaScript's operations. One in C is translated into the same.
#pragma once

#include <functional>

#include "dsp/bytebeat/js_math.hpp"
#include "dsp/bytebeat/js_value.hpp"

namespace bitrender::bytebeat {

enum class Op {
    constant,
    variable,
    assign,       ///< gives the new value
    assign_late,  ///< gives the old value as a number, as a++ does
    random,
    sequence,
    array,
    index,
    char_code,
    call,
    condition,
    logical_and,
    logical_or,
    if_undefined,
    logical_not,
    to_number,
    negate,
    add,
    subtract,
    multiply,
    divide,
    remainder,
    bit_and,
    bit_or,
    bit_xor,
    shift_left,
    shift_right,
    shift_right_unsigned,
    less,  ///< the comparisons come last
    less_or_equal,
    greater,
    greater_or_equal,
    equal,
    strictly_equal,
};

struct Term {
    Op op = Op::constant;
    std::vector<Term> operands;
    JsValue constant;
    size_t slot = 0;  ///< of a variable; or which of the formula's calls of random() this is
    const MathFunction* function = nullptr;
    bool is_unsigned = false;  ///< its type in C
    size_t depth = 1;
};

enum class Dialect { js, c };

struct Formula {
    static constexpr size_t slot_of_t = 0;

    /// `param` gives the value of a $name that the formula does not assign to. Throws an Error that quotes
    /// the place of a mistake.
    static Formula parse(std::string_view text, Dialect dialect,
                         const std::function<double(const std::string&)>& param);

    Term root;
    std::vector<JsValue> variables;  ///< as they start
};

}  // namespace bitrender::bytebeat
