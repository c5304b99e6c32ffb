// Compiles in two passes. The first finds what is known of each term's values. The second asks for each in
// the form that its user needs, so that a sum under a bit operator never becomes a real.
#include "dsp/bytebeat/block_program.hpp"

#include <algorithm>
#include <deque>

namespace bitrender::bytebeat {
namespace {

using Code = BlockProgram::Code;
using Type = JsValue::Type;
/// A set of types.
using Types = unsigned;

constexpr Types only(Type type) {
    return 1U << static_cast<unsigned>(type);
}
constexpr Types numbers = only(Type::number), booleans = only(Type::boolean),
                undefined = only(Type::undefined);

constexpr double not_whole = INFINITY, exact_in_reals = 0x1p53, exact_in_bits = 0x1p31;
constexpr size_t most_values = 4000;

/// A value, which a register holds as the number that it converts to.
struct Known {
    const Term* term;  ///< null for t
    std::vector<Known*> operands;
    Types types = numbers;
    double bound = not_whole;  ///< if it is always whole, the most that its size can be
    std::optional<size_t> real, bits;

    bool is_among(Types allowed) const { return (types & ~allowed) == 0; }
    /// Whether it adds, compares and counts as true just as its number does.
    bool acts_as_number() const { return is_among(numbers | booleans | undefined); }
    bool is_exact() const { return bound < exact_in_reals; }
    bool is(Op op) const { return term && term->op == op; }
    bool calls(std::string_view name) const { return is(Op::call) && term->function->name == name; }
    std::optional<double> number() const {
        return is(Op::constant) ? std::optional{term->constant.number()} : std::nullopt;
    }
};

struct NeedsInterpreter {};

void require(bool condition) {
    if (!condition) throw NeedsInterpreter{};
}

double bound_of(double number) {
    return number == std::trunc(number) ? std::abs(number) : not_whole;
}

/// Whether the whole part of a quotient has no rounding error, so that the remainder can be found from it.
bool divides_exactly(const Known& dividend, const Known& divisor) {
    int twos = 0;
    const bool is_power_of_two = std::frexp(divisor.number().value_or(0), &twos) == 0.5;
    return divisor.is_exact() && (dividend.is_exact() || is_power_of_two);
}

class Analysis {
public:
    Analysis(const Formula& formula, double end_of_t) : variables_(formula.variables.size()) {
        variables_[Formula::slot_of_t] = &all_.emplace_back(Known{.bound = end_of_t - 1});
    }

    Known& of(const Term& term, bool is_conditional) {
        if (term.op == Op::variable) {
            require(variables_[term.slot] != nullptr);
            return *variables_[term.slot];
        }
        require(term.op != Op::assign_late && term.op != Op::if_undefined && all_.size() < most_values);
        const bool chooses =
            term.op == Op::condition || term.op == Op::logical_and || term.op == Op::logical_or;
        std::vector<Known*> operands;
        operands.reserve(term.operands.size());
        for (const Term& operand : term.operands)
            operands.push_back(&of(operand, is_conditional || (chooses && !operands.empty())));
        if (term.op == Op::sequence) return *operands[1];
        if (term.op == Op::assign) {
            require(!is_conditional);
            return *(variables_[term.slot] = operands[0]);
        }
        Known& known = all_.emplace_back(Known{.term = &term, .operands = std::move(operands)});
        find_types(known);
        known.bound = find_bound(known);
        return known;
    }

private:
    static Types types_of_items(const Known& whole) {
        Types types = undefined;
        if (whole.is(Op::array)) {
            for (const Known* item : whole.operands) types |= item->types;
            return types;
        }
        require(whole.is(Op::constant) && whole.term->constant.has_parts());
        for (size_t i = 0; i < whole.term->constant.length(); ++i)
            types |= only(whole.term->constant.part(i).type());
        return types;
    }

    static void find_types(Known& known) {
        const Op op = known.term->op;
        const std::vector<Known*>& operands = known.operands;
        const auto all_among = [&](Types allowed) {
            return std::ranges::all_of(operands,
                                       [&](const Known* operand) { return operand->is_among(allowed); });
        };
        if (op >= Op::less || op == Op::logical_not) known.types = booleans;
        switch (op) {
            case Op::constant: known.types = only(known.term->constant.type()); return;
            case Op::array: known.types = only(Type::array); return;
            case Op::index:
                known.types = types_of_items(*operands[0]);
                return require(operands[1]->is_among(numbers | undefined));
            case Op::char_code:
                return require(operands[0]->is(Op::constant) && operands[0]->types == only(Type::text));
            case Op::condition:
                known.types = operands[1]->types | operands[2]->types;
                return require(operands[0]->acts_as_number());
            case Op::logical_and:
            case Op::logical_or:
                known.types = operands[0]->types | operands[1]->types;
                return require(operands[0]->acts_as_number());
            case Op::equal: return require(all_among(numbers | booleans));
            case Op::strictly_equal: return require(all_among(numbers) || all_among(booleans));
            default: break;
        }
        if (op == Op::add || known.types == booleans) require(all_among(numbers | booleans | undefined));
    }

    static double find_bound(const Known& known) {
        const auto bound = [&](size_t i) { return known.operands[i]->bound; };
        const auto number = [&](size_t i) { return known.operands[i]->number(); };
        switch (known.term->op) {
            case Op::constant: return bound_of(known.term->constant.number());
            case Op::to_number:
            case Op::negate: return bound(0);
            case Op::add:
            case Op::subtract: return bound(0) + bound(1);
            case Op::multiply:
                return known.operands[0]->is_exact() && known.operands[1]->is_exact() ? bound(0) * bound(1)
                                                                                      : not_whole;
            case Op::remainder:
                return bound(0) < not_whole && number(1).value_or(0) != 0 ? bound(1) : not_whole;
            case Op::condition: return std::max(bound(1), bound(2));
            case Op::logical_and:
            case Op::logical_or: return std::max(bound(0), bound(1));
            case Op::call: return known.calls("imul") ? exact_in_bits : not_whole;
            case Op::shift_right: return std::ldexp(exact_in_bits, -(low_bits(number(1).value_or(0)) & 31));
            case Op::shift_right_unsigned: return 2 * exact_in_bits;
            case Op::bit_and:
                for (size_t i = 0; i < 2; ++i) {
                    if (const int32_t mask = low_bits(number(i).value_or(-1)); mask >= 0) return mask;
                }
                return exact_in_bits;
            case Op::bit_or:
            case Op::bit_xor:
            case Op::shift_left: return exact_in_bits;
            default: return known.types == booleans ? 1 : not_whole;
        }
    }

    std::deque<Known> all_;
    std::vector<Known*> variables_;  // null until one is set in this sample
};

class Emitter {
public:
    size_t real(Known& known) {
        if (!known.real) known.real = make_real(known);
        return *known.real;
    }
    size_t bits(Known& known) {
        if (!known.bits) known.bits = make_bits(known);
        return *known.bits;
    }

    std::vector<BlockProgram::Step> steps;

private:
    size_t add(BlockProgram::Step step) {
        steps.push_back(std::move(step));
        return steps.size() - 1;
    }
    size_t constant(double value) { return add({.code = Code::constant, .constant = value}); }
    size_t zero_bits() { return add({.code = Code::constant_bits}); }
    size_t of_reals(Code code, Known& known) {
        return add({code, real(*known.operands[0]), real(*known.operands[1])});
    }
    size_t of_bits(Code code, Known& known) {
        return add({code, bits(*known.operands[0]), bits(*known.operands[1])});
    }
    /// Any bits but zero are true.
    size_t truth(Known& known) {
        return known.bound <= exact_in_bits ? bits(known) : add({Code::is_truthy, real(known)});
    }

    size_t pick(Code code, Known& known, size_t (Emitter::*form)(Known&)) {
        const std::vector<Known*>& operands = known.operands;
        Known& if_true = *operands[known.is(Op::logical_or) ? 0 : 1];
        Known& if_false = known.is(Op::logical_and) ? *operands.front() : *operands.back();
        return add({code, (this->*form)(if_true), (this->*form)(if_false), truth(*operands[0])});
    }

    size_t look_up(Known& known) {
        Known& whole = *known.operands[0];
        const size_t key = real(*known.operands[1]);
        if (whole.is(Op::array)) {
            size_t result = constant(NAN);
            for (size_t i = 0; i < whole.operands.size(); ++i)
                result = add({Code::pick, real(*whole.operands[i]), result,
                              add({Code::equal, key, constant(static_cast<double>(i))})});
            return result;
        }
        const JsValue& items = whole.term->constant;
        std::vector<double> table(items.length());
        for (size_t i = 0; i < table.size(); ++i)
            table[i] =
                known.is(Op::index) ? items.part(i).number() : items.char_code_at(static_cast<double>(i));
        return add({.code = known.is(Op::index) ? Code::item : Code::char_code,
                    .a = key,
                    .table = std::move(table)});
    }

    size_t make_real(Known& known) {
        if (!known.term) return add({Code::t});
        const std::vector<Known*>& operands = known.operands;
        if (known.calls("floor")) return add({Code::floor, real(*operands[0])});
        if (known.calls("imul")) return add({.code = Code::from_bits, .c = bits(known)});
        switch (known.term->op) {
            case Op::constant: return constant(*known.number());
            case Op::random:
                return add({.code = Code::random, .constant = static_cast<double>(known.term->slot)});
            case Op::array: throw NeedsInterpreter{};
            case Op::index:
            case Op::char_code: return look_up(known);
            case Op::call:
                return add({.code = Code::call,
                            .a = real(*operands[0]),
                            .b = real(*operands[1]),
                            .function = known.term->function});
            case Op::condition:
            case Op::logical_and:
            case Op::logical_or: return pick(Code::pick, known, &Emitter::real);
            case Op::to_number: return real(*operands[0]);
            case Op::negate: return add({Code::multiply, real(*operands[0]), constant(-1)});
            case Op::add: return of_reals(Code::add, known);
            case Op::subtract: return of_reals(Code::subtract, known);
            case Op::multiply: return of_reals(Code::multiply, known);
            case Op::divide: return of_reals(Code::divide, known);
            case Op::remainder:
                return of_reals(
                    divides_exactly(*operands[0], *operands[1]) ? Code::quick_remainder : Code::remainder,
                    known);
            case Op::shift_right_unsigned: return add({.code = Code::from_unsigned_bits, .c = bits(known)});
            default: return add({.code = Code::from_bits, .c = bits(known)});
        }
    }

    size_t make_bits(Known& known) {
        if (!known.term) return add({Code::t_bits});
        const std::vector<Known*>& operands = known.operands;
        if (known.calls("imul")) return of_bits(Code::multiply_bits, known);
        // Whole numbers that lose no digit as reals have the low bits that wrapping arithmetic gives.
        if (known.is_exact() && known.is(Op::add)) return of_bits(Code::add_bits, known);
        if (known.is_exact() && known.is(Op::subtract)) return of_bits(Code::subtract_bits, known);
        if (known.is_exact() && known.is(Op::multiply)) return of_bits(Code::multiply_bits, known);
        switch (known.term->op) {
            case Op::constant: return add({.code = Code::constant_bits, .constant = *known.number()});
            case Op::condition:
            case Op::logical_and:
            case Op::logical_or: return pick(Code::pick_bits, known, &Emitter::bits);
            case Op::logical_not: return add({Code::bits_equal, truth(*operands[0]), zero_bits()});
            case Op::to_number: return bits(*operands[0]);
            case Op::negate: return add({Code::subtract_bits, zero_bits(), bits(*operands[0])});
            case Op::bit_and: return of_bits(Code::bit_and, known);
            case Op::bit_or:
                return operands[1]->number() == 0.0 ? bits(*operands[0]) : of_bits(Code::bit_or, known);
            case Op::bit_xor: return of_bits(Code::bit_xor, known);
            case Op::shift_left: return of_bits(Code::shift_left, known);
            case Op::shift_right: return of_bits(Code::shift_right, known);
            case Op::shift_right_unsigned: return of_bits(Code::shift_right_unsigned, known);
            case Op::less: return of_reals(Code::less, known);
            case Op::less_or_equal: return of_reals(Code::less_or_equal, known);
            case Op::greater: return add({Code::less, real(*operands[1]), real(*operands[0])});
            case Op::greater_or_equal:
                return add({Code::less_or_equal, real(*operands[1]), real(*operands[0])});
            case Op::equal:
            case Op::strictly_equal: return of_reals(Code::equal, known);
            default: return add({Code::to_bits, real(known)});
        }
    }
};

}  // namespace

std::optional<BlockProgram> BlockProgram::compile(const Formula& formula, Result result,
                                                  double end_of_t) try {
    Analysis analysis{formula, end_of_t};
    Known& root = analysis.of(formula.root, false);
    require((root.types & only(Type::array)) == 0);
    Emitter emitter;
    const size_t last = result == Result::real ? emitter.real(root) : emitter.bits(root);
    return BlockProgram{.steps = std::move(emitter.steps), .result = last};
} catch (const NeedsInterpreter&) {
    return {};
}

}  // namespace bitrender::bytebeat
