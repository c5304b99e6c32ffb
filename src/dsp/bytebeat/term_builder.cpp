#include "dsp/bytebeat/term_builder.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "dsp/bytebeat/interpreter.hpp"

namespace bitrender::bytebeat {
namespace {

Term finished(Term term) {
    for (const Term& operand : term.operands) term.depth = std::max(term.depth, operand.depth + 1);
    if (term.depth > limits::expression_terms)
        fail("the formula chains more than {} operators; shorten it", limits::expression_terms);
    const bool is_constant =
        std::ranges::all_of(term.operands, [](const Term& operand) { return operand.op == Op::constant; });
    if (!is_constant || term.op == Op::assign || term.op == Op::assign_late) return term;
    Interpreter interpreter{{JsValue{}}, Random{0}};
    JsValue value = interpreter.value_at(term, 0);
    return interpreter.first_type_error() ? std::move(term) : TermBuilder::constant(std::move(value));
}

template <class... Terms>
Term with_operands(Term term, Terms... operands) {
    (term.operands.push_back(std::move(operands)), ...);
    return finished(std::move(term));
}

/// Wraps a number to C's int or unsigned int.
Term as_int(Term value, bool is_unsigned) {
    Term term = with_operands({.op = is_unsigned ? Op::shift_right_unsigned : Op::bit_or}, std::move(value),
                              TermBuilder::number(0));
    term.is_unsigned = is_unsigned;
    return term;
}

Term converted(Term value, bool is_unsigned) {
    if (value.constant.has_parts()) fail(R"(in the dialect "c", a text can only be indexed; use "js")");
    return value.is_unsigned == is_unsigned ? std::move(value) : as_int(std::move(value), is_unsigned);
}

}  // namespace

Term TermBuilder::array(std::vector<Term> items) {
    return finished({.op = Op::array, .operands = std::move(items)});
}

Term TermBuilder::call(const MathFunction& function, Term first, Term second) {
    return with_operands({.op = Op::call, .function = &function}, std::move(first), std::move(second));
}

Term TermBuilder::unary(Op op, Term operand) const {
    const bool is_unsigned = operand.is_unsigned && op != Op::logical_not;
    Term term = with_operands({.op = op}, std::move(operand));
    return is_c_ ? as_int(std::move(term), is_unsigned) : std::move(term);
}

Term TermBuilder::binary(Op op, Term left, Term right) const {
    return is_c_ ? in_c(op, std::move(left), std::move(right))
                 : with_operands({.op = op}, std::move(left), std::move(right));
}

Term TermBuilder::condition(Term test, Term if_true, Term if_false) const {
    const bool is_unsigned = if_true.is_unsigned || if_false.is_unsigned;
    Term term =
        with_operands({.op = Op::condition}, std::move(test), std::move(if_true), std::move(if_false));
    return is_unsigned ? as_int(std::move(term), true) : std::move(term);
}

Term TermBuilder::assignment(Op op, size_t slot, Term value) const {
    return with_operands({.op = op, .slot = slot},
                         is_c_ ? converted(std::move(value), false) : std::move(value));
}

/// What C leaves undefined gets a value: dividing by 0 gives 0, and so does an index outside a text.
Term TermBuilder::in_c(Op op, Term left, Term right) {
    const auto plain = [&](Op own) { return with_operands({.op = own}, std::move(left), std::move(right)); };
    bool is_unsigned = left.is_unsigned || right.is_unsigned;
    switch (op) {
        case Op::sequence: is_unsigned = right.is_unsigned; return as_int(plain(op), is_unsigned);
        case Op::index:  // of signed characters
            return with_operands({.op = Op::shift_right},
                                 with_operands({.op = Op::shift_left}, plain(Op::char_code), number(24)),
                                 number(24));
        case Op::logical_and:
        case Op::logical_or:
            return as_int(
                with_operands({.op = Op::logical_not}, with_operands({.op = Op::logical_not}, plain(op))),
                false);
        case Op::shift_left:
        case Op::shift_right:
            is_unsigned = left.is_unsigned;
            return as_int(plain(op == Op::shift_right && is_unsigned ? Op::shift_right_unsigned : op),
                          is_unsigned);
        default: break;
    }
    left = converted(std::move(left), is_unsigned);
    right = converted(std::move(right), is_unsigned);
    if (op == Op::multiply)
        return as_int(call(*find_math_function("imul"), std::move(left), std::move(right)), is_unsigned);
    const bool compares = op >= Op::less;
    return as_int(plain(op), is_unsigned && !compares);
}

}  // namespace bitrender::bytebeat
