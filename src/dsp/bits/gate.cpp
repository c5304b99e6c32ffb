#include "dsp/bits/gate.hpp"

#include <algorithm>

#include "signal/bits.hpp"

namespace bitrender {
namespace {

/// The operation that does the same to 64 packed truth values; for "==", to their opposite.
std::optional<Operation> packed_form(Operation operation) {
    switch (operation) {
        case Operation::complement:
        case Operation::logical_not: return Operation::complement;
        case Operation::bit_and:
        case Operation::logical_and: return Operation::bit_and;
        case Operation::bit_or:
        case Operation::logical_or: return Operation::bit_or;
        case Operation::bit_xor:
        case Operation::equal:
        case Operation::not_equal: return Operation::bit_xor;
        default: return {};
    }
}

Expression on_packed_bits(const Expression& expression) {
    Expression packed{expression.text};
    for (const Term& term : expression.terms) {
        packed.terms.push_back(term);
        packed.terms.back().operation = packed_form(term.operation).value_or(term.operation);
        if (term.operation == Operation::equal) packed.terms.push_back({Operation::complement, 1});
    }
    return packed;
}

bool gives_truth(const Term& term, const std::vector<bool>& stack) {
    const size_t top = stack.size() - 1;
    switch (term.operation) {
        case Operation::number: return term.number.real <= 1;
        case Operation::bit_and: return stack[top] || stack[top - 1];
        case Operation::multiply:
        case Operation::bit_or:
        case Operation::bit_xor:
        case Operation::choose: return stack[top] && stack[top - 1];
        case Operation::name:
        case Operation::logical_not:
        case Operation::logical_and:
        case Operation::logical_or:
        case Operation::less:
        case Operation::less_equal:
        case Operation::greater:
        case Operation::greater_equal:
        case Operation::equal:
        case Operation::not_equal: return true;
        default: return false;
    }
}

/// In integers ~1 is -2, which would count as true, and spoil a sum.
Expression on_integers(Expression expression) {
    std::vector<bool> is_truth;
    for (Term& term : expression.terms) {
        if (term.operation == Operation::complement && is_truth.back())
            term.operation = Operation::logical_not;
        const bool result = gives_truth(term, is_truth);
        is_truth.resize(is_truth.size() - term.operands);
        is_truth.push_back(result);
    }
    return expression;
}

}  // namespace

Gate::Gate(const Expression& expression, const LogicProgram::Binder& bind)
    : is_plain_{is_plain(expression)}, program_{compile(expression, bind)}, views_(used_.size()) {}

bool Gate::is_plain(const Expression& expression) {
    return std::ranges::all_of(expression.terms, [](const Term& term) {
        return term.operands == 0 ? term.number.real <= 1 : packed_form(term.operation).has_value();
    });
}

LogicProgram Gate::compile(const Expression& expression, const LogicProgram::Binder& bind) {
    if (is_plain_) {
        LogicProgram program{on_packed_bits(expression), bind};
        program.spread_lowest_bit();
        return program;
    }
    return {on_integers(expression), [&](const Term& term) {
                LogicProgram::Binding binding = bind(term);
                if (binding.input) {
                    used_.push_back(*binding.input);
                    binding.input = used_.size() - 1;
                }
                return binding;
            }};
}

void Gate::run(std::span<const uint64_t* const> inputs, size_t count, std::span<uint64_t> output) {
    if (is_plain_) return program_.run(inputs, output.first(words_for(count)));
    for (size_t word = 0; word < words_for(count); ++word) {
        const size_t bits = std::min<size_t>(64, count - 64 * word);
        unpacked_.resize(used_.size() * bits);
        for (size_t k = 0; k < used_.size(); ++k) {
            for (size_t i = 0; i < bits; ++i) unpacked_[k * bits + i] = inputs[used_[k]][word] >> i & 1;
            views_[k] = &unpacked_[k * bits];
        }
        results_.resize(bits);
        program_.run(views_, results_);
        output[word] = 0;
        for (size_t i = 0; i < bits; ++i) output[word] |= (results_[i] & 1) << i;
    }
}

}  // namespace bitrender
