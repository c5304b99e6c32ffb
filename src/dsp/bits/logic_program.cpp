#include "dsp/bits/logic_program.hpp"

#include <algorithm>

namespace bitrender {
namespace {

using Word = uint64_t;
constexpr size_t piece = 256;

int64_t sign(Word word) {
    return static_cast<int64_t>(word);
}

void apply(Operation operation, const Word* const* operands, size_t arity, Word* result, size_t count) {
    const Word* first = operands[0];
    const Word* last = operands[arity - 1];
    const auto each = [&](auto function) {
        for (size_t i = 0; i < count; ++i) result[i] = function(first[i], last[i]);
    };
    switch (operation) {
        case Operation::negate: return each([](Word a, Word) { return -a; });
        case Operation::complement: return each([](Word a, Word) { return ~a; });
        case Operation::logical_not: return each([](Word a, Word) { return a == 0; });
        case Operation::multiply: return each(std::multiplies{});
        case Operation::divide:
            return each([](Word a, Word b) -> Word { return b + 1 <= 1 ? a * b : sign(a) / sign(b); });
        case Operation::remainder:
            return each([](Word a, Word b) -> Word { return b + 1 <= 1 ? 0 : sign(a) % sign(b); });
        case Operation::add: return each(std::plus{});
        case Operation::subtract: return each(std::minus{});
        case Operation::shift_left: return each([](Word a, Word b) { return b < 64 ? a << b : 0; });
        case Operation::shift_right:
            return each([](Word a, Word b) { return sign(a) >> std::min<Word>(b, 63); });
        case Operation::less: return each([](Word a, Word b) { return sign(a) < sign(b); });
        case Operation::less_equal: return each([](Word a, Word b) { return sign(a) <= sign(b); });
        case Operation::greater: return each([](Word a, Word b) { return sign(a) > sign(b); });
        case Operation::greater_equal: return each([](Word a, Word b) { return sign(a) >= sign(b); });
        case Operation::equal: return each(std::equal_to{});
        case Operation::not_equal: return each(std::not_equal_to{});
        case Operation::bit_and: return each(std::bit_and{});
        case Operation::bit_xor: return each(std::bit_xor{});
        case Operation::bit_or: return each(std::bit_or{});
        case Operation::logical_and: return each(std::logical_and{});
        case Operation::logical_or: return each(std::logical_or{});
        default:
            for (size_t i = 0; i < count; ++i) result[i] = first[i] != 0 ? operands[1][i] : last[i];
    }
}

bool works_bit_by_bit(Operation operation) {
    return operation == Operation::complement || operation == Operation::bit_and ||
           operation == Operation::bit_xor || operation == Operation::bit_or;
}

}  // namespace

LogicProgram::LogicProgram(const Expression& expression, const Binder& bind, const Binder& bind_function) {
    size_t depth = 0;
    for (const Term& term : expression.terms) {
        Step step{term.operation, term.operands};
        if (term.operation == Operation::call) {
            if (!bind_function) expression.refuse(term.column, "there are no functions here, only operators");
            step.leaf = bind_function(term);
        }
        if (term.operation == Operation::name || term.operation == Operation::parameter)
            step.leaf = bind(term);
        if (term.operation == Operation::number) {
            if (!term.number.whole)
                expression.refuse(term.column, "numbers here are whole; write a fraction as a * 3 / 4");
            step.leaf.constant = static_cast<Word>(*term.number.whole);
        }
        steps_.push_back(step);
        depth += 1 - term.operands;
        stack_.resize(std::max(stack_.size(), depth));
    }
}

bool LogicProgram::is_bitwise() const {
    return std::ranges::all_of(
        steps_, [](const Step& step) { return step.operands == 0 || works_bit_by_bit(step.operation); });
}

void LogicProgram::spread_lowest_bit() {
    for (Step& step : steps_) step.leaf.constant = -(step.leaf.constant & 1);
}

void LogicProgram::run(std::span<const Word* const> inputs, std::span<Word> output, const Caller& call) {
    const size_t stride = std::min(piece, output.size());
    if (scratch_.size() < stack_.size() * stride) scratch_.resize(stack_.size() * stride);
    for (size_t first = 0; first < output.size(); first += piece) {
        const size_t count = std::min(piece, output.size() - first);
        size_t depth = 0;
        for (const Step& step : steps_) {
            depth -= step.operands;
            Word* result = &step == &steps_.back() ? &output[first] : &scratch_[depth * stride];
            if (step.operation == Operation::call) {
                call({step.leaf.constant, {&stack_[depth], step.operands}, first, {result, count}});
            } else if (step.operands > 0) {
                apply(step.operation, &stack_[depth], step.operands, result, count);
            } else if (!step.leaf.input) {
                std::fill_n(result, count, step.leaf.constant);
            }
            stack_[depth++] = step.leaf.input ? inputs[*step.leaf.input] + first : result;
        }
        if (steps_.back().leaf.input) std::copy_n(stack_[0], count, &output[first]);
    }
}

}  // namespace bitrender
