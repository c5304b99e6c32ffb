#pragma once

#include "dsp/bytebeat/formula.hpp"

namespace bitrender::bytebeat {

/// Makes the terms that mean what an operator does in a dialect, and works out at once those that are
/// constant.
class TermBuilder {
public:
    explicit TermBuilder(Dialect dialect) : is_c_{dialect == Dialect::c} {}

    static Term constant(JsValue value) { return {.constant = std::move(value)}; }
    static Term number(double value) { return constant(JsValue{value}); }
    static Term array(std::vector<Term> items);
    static Term call(const MathFunction& function, Term first, Term second);

    Term unary(Op op, Term operand) const;
    Term binary(Op op, Term left, Term right) const;
    Term condition(Term test, Term if_true, Term if_false) const;
    Term assignment(Op op, size_t slot, Term value) const;

private:
    static Term in_c(Op op, Term left, Term right);

    bool is_c_;
};

}  // namespace bitrender::bytebeat
