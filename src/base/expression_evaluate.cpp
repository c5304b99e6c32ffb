#include <algorithm>
#include <cmath>
#include <span>

#include "base/expression.hpp"
#include "base/fail.hpp"
#include "base/math.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

using Operands = std::span<const Number>;

/// Exact up to here, so that no product of two exact numbers can overflow unnoticed.
constexpr double largest_exact = 0x1p100;

Number truth(bool holds) {
    return Number::exact(holds ? 1 : 0);
}

bool is_less(const Number& a, const Number& b) {
    return a.whole && b.whole ? *a.whole < *b.whole : a.real < b.real;
}

/// `exact` runs only when both operands are whole and the result is small enough to be exact.
template <class Exact>
Number arithmetic(Operands x, double real, Exact exact) {
    if (!x.front().whole || !x.back().whole || !(std::abs(real) < largest_exact)) return Number::of(real);
    return Number::exact(exact(*x.front().whole, *x.back().whole));
}

Number power(Operands x) {
    const double real = math::pow(x[0].real, x[1].real);
    if (x[1].real < 0 || std::abs(x[0].real) < 2) return Number::of(real);
    return arithmetic(x, real, [](WideInt base, WideInt exponent) {
        WideInt result = 1;
        for (; exponent > 0; --exponent) result *= base;
        return result;
    });
}

struct Function {
    const char* name;
    size_t arguments;
    Number (*apply)(Operands);
};

constexpr Function functions[] = {
    {"abs", 1,
     [](Operands x) {
         return arithmetic(x, std::abs(x[0].real), [](WideInt a, WideInt) { return a < 0 ? -a : a; });
     }},
    {"floor", 1, [](Operands x) { return x[0].whole ? x[0] : Number::of(std::floor(x[0].real)); }},
    {"round", 1, [](Operands x) { return x[0].whole ? x[0] : Number::of(std::round(x[0].real)); }},
    {"sqrt", 1, [](Operands x) { return Number::of(std::sqrt(x[0].real)); }},
    {"db", 1, [](Operands x) { return Number::of(math::from_decibels(x[0].real)); }},
    {"min", 2, [](Operands x) { return is_less(x[1], x[0]) ? x[1] : x[0]; }},
    {"max", 2, [](Operands x) { return is_less(x[0], x[1]) ? x[1] : x[0]; }},
    {"pow", 2, power},
};

Number call(const Expression& expression, const Term& term, Operands x) {
    std::vector<std::string> names;
    for (const Function& function : functions) {
        names.emplace_back(function.name);
        if (!same_name(function.name, term.text)) continue;
        if (x.size() == function.arguments) return function.apply(x);
        const char* hint = x.size() > function.arguments ? "; decimals take a point, not a comma" : "";
        expression.refuse(term.column, fmt::format("{} takes {}{}", function.name,
                                                   counted(function.arguments, "argument"), hint));
    }
    expression.refuse(term.column,
                      fmt::format("there is no function \"{}\"; {}", term.text, suggest(term.text, names)));
}

Number bitwise(const Expression& expression, const Term& term, Operands x) {
    if (!x.front().whole || !x.back().whole) {
        const char* hint = term.operation == Operation::bit_xor ? "; a power is written pow(a, b)" : "";
        throw NoResult{
            expression.point_at(term.column, fmt::format("\"{}\" needs whole numbers{}", term.text, hint))};
    }
    const WideInt a = *x.front().whole;
    const WideInt b = *x.back().whole;
    if (term.operation == Operation::complement) return Number::exact(~a);
    if (term.operation == Operation::bit_and) return Number::exact(a & b);
    if (term.operation == Operation::bit_xor) return Number::exact(a ^ b);
    if (term.operation == Operation::bit_or) return Number::exact(a | b);
    if (b < 0 || b > 64) throw NoResult{expression.point_at(term.column, "a shift goes from 0 to 64 places")};
    if (term.operation == Operation::shift_right) return Number::exact(a >> b);
    return arithmetic(x, std::ldexp(x[0].real, static_cast<int>(b)),
                      [](WideInt value, WideInt places) { return value << places; });
}

Number apply(const Expression& expression, const Term& term, Operands x) {
    const double a = x.front().real;
    const double b = x.back().real;
    const bool divides = term.operation == Operation::divide || term.operation == Operation::remainder;
    if (divides && b == 0) throw NoResult{expression.point_at(term.column, "this divides by zero")};
    switch (term.operation) {
        case Operation::call: return call(expression, term, x);
        case Operation::negate: return arithmetic(x, -a, [](WideInt p, WideInt) { return -p; });
        case Operation::add: return arithmetic(x, a + b, std::plus{});
        case Operation::subtract: return arithmetic(x, a - b, std::minus{});
        case Operation::multiply: return arithmetic(x, a * b, std::multiplies{});
        case Operation::remainder: return arithmetic(x, std::fmod(a, b), std::modulus{});
        case Operation::divide:
            if (x[0].whole && x[1].whole && *x[0].whole % *x[1].whole == 0)
                return Number::exact(*x[0].whole / *x[1].whole);
            return Number::of(a / b);
        case Operation::less: return truth(is_less(x[0], x[1]));
        case Operation::greater: return truth(is_less(x[1], x[0]));
        case Operation::less_equal: return truth(!is_less(x[1], x[0]));
        case Operation::greater_equal: return truth(!is_less(x[0], x[1]));
        case Operation::equal: return truth(!is_less(x[0], x[1]) && !is_less(x[1], x[0]));
        case Operation::not_equal: return truth(is_less(x[0], x[1]) || is_less(x[1], x[0]));
        case Operation::logical_not: return truth(a == 0);
        case Operation::logical_and: return truth(a != 0 && b != 0);
        case Operation::logical_or: return truth(a != 0 || b != 0);
        case Operation::choose: return a != 0 ? x[1] : x[2];
        default: return bitwise(expression, term, x);
    }
}

using Lookup = std::function<Number(const std::string&)>;

Number value_of(const Expression& expression, const Term& term, Operands x, const Lookup& parameter) {
    if (term.operation == Operation::parameter) return parameter(term.text);
    if (term.operation == Operation::number) return term.number;
    if (term.operation == Operation::name) {
        if (same_name(term.text, "pi")) return Number::of(math::pi);
        expression.refuse(term.column,
                          fmt::format("\"{0}\" is not a number; a parameter is written ${0}, and a signal is "
                                      "scaled with {{\"from\": \"{0}\", \"scale\": ...}}",
                                      term.text));
    }
    const Number result = apply(expression, term, x);
    if (!std::isfinite(result.real))
        throw NoResult{expression.point_at(term.column, "the result is not a finite number")};
    return result;
}

/// Whether a later operand affects the result, given the first.
bool counts(Operation operation, size_t operand, const Number& first) {
    if (operand == 0) return true;
    const bool holds = first.real != 0;
    switch (operation) {
        case Operation::choose: return operand == (holds ? 1 : 2);
        case Operation::logical_and: return holds;
        case Operation::logical_or: return !holds;
        default: return true;
    }
}

}  // namespace

bool Expression::may_mean_power() const {
    const auto is_about_bits = [](const Term& term) {
        switch (term.operation) {
            case Operation::number: return term.text.find_first_of("xXbB") != std::string::npos;
            case Operation::complement:
            case Operation::bit_and:
            case Operation::bit_or:
            case Operation::shift_left:
            case Operation::shift_right: return true;
            default: return false;
        }
    };
    return std::ranges::count(terms, Operation::bit_xor, &Term::operation) > 0 &&
           std::ranges::none_of(terms, is_about_bits);
}

// Every term is looked at, so that a misspelt name is found on either side of a choice.
Number Expression::evaluate(const Lookup& parameter) const {
    std::vector<Number> stack;
    std::vector<std::string> faults;  // for each entry of the stack, why it has no value; empty if it has one
    for (const Term& term : terms) {
        const size_t first = stack.size() - term.operands;
        std::string fault;
        for (size_t i = 0; i < term.operands && fault.empty(); ++i) {
            if (counts(term.operation, i, stack[first])) fault = faults[first + i];
        }
        Number result;
        try {
            result = value_of(*this, term, Operands{stack}.subspan(first), parameter);
        } catch (const NoResult& error) {
            if (fault.empty()) fault = error.what();
        }
        stack.resize(first);
        stack.push_back(result);
        faults.resize(first);
        faults.push_back(std::move(fault));
    }
    if (!faults.back().empty()) throw NoResult{faults.back()};
    return stack.back();
}

}  // namespace bitrender
