#include "dsp/bytebeat/interpreter.hpp"
#include <compare>
#include <utility>

namespace bitrender::bytebeat {
namespace {

JsValue whole(int64_t number) {
    return JsValue{static_cast<double>(number)};
}

std::partial_ordering order_of(const JsValue& a, const JsValue& b) {
    if (a.has_parts() && b.has_parts()) return a.text().compare(b.text()) <=> 0;
    return a.number() <=> b.number();
}

JsValue of_bits(Op op, int32_t a, int32_t b) {
    switch (op) {
        case Op::bit_and: return whole(a & b);
        case Op::bit_or: return whole(a | b);
        case Op::bit_xor: return whole(a ^ b);
        case Op::shift_left: return whole(static_cast<int32_t>(static_cast<uint32_t>(a) << (b & 31)));
        case Op::shift_right: return whole(a >> (b & 31));
        default: return whole(static_cast<uint32_t>(a) >> (b & 31));
    }
}

}  // namespace

JsValue Interpreter::value_at(const Term& root, uint64_t t) {
    t_ = t;
    variables_[Formula::slot_of_t] = JsValue{static_cast<double>(t)};
    return value_of(root);
}

JsValue Interpreter::value_of(const Term& term) {
    const auto operand = [&](size_t i) { return value_of(term.operands[i]); };
    switch (term.op) {
        case Op::constant: return term.constant;
        case Op::variable: return variables_[term.slot];
        case Op::assign: return variables_[term.slot] = operand(0);
        case Op::assign_late: return JsValue{std::exchange(variables_[term.slot], operand(0)).number()};
        case Op::random: return JsValue{random_.fork(term.slot).uniform(t_)};
        case Op::condition: return operand(operand(0).is_truthy() ? 1 : 2);
        case Op::array: {
            std::vector<JsValue> items(term.operands.size());
            for (size_t i = 0; i < items.size(); ++i) items[i] = operand(i);
            return JsValue{std::move(items)};
        }
        default: break;
    }
    JsValue first = operand(0);
    switch (term.op) {
        case Op::logical_and: return first.is_truthy() ? operand(1) : first;
        case Op::logical_or: return first.is_truthy() ? first : operand(1);
        case Op::if_undefined: return first.type() == JsValue::Type::undefined ? operand(1) : first;
        case Op::logical_not: return JsValue{!first.is_truthy()};
        case Op::to_number: return JsValue{first.number()};
        case Op::negate: return JsValue{-first.number()};
        case Op::call: return JsValue{term.function->apply(first.number(), operand(1).number())};
        default: return of_two(term.op, first, operand(1));
    }
}

JsValue Interpreter::of_two(Op op, const JsValue& a, const JsValue& b) {
    const bool is_type_error = (op == Op::index && a.type() == JsValue::Type::undefined) ||
                               (op == Op::char_code && a.type() != JsValue::Type::text);
    if (is_type_error && !first_type_error_) first_type_error_ = t_;
    switch (op) {
        case Op::sequence: return b;
        case Op::index: return a.at(b);
        case Op::char_code: return JsValue{a.char_code_at(b.number())};
        case Op::add:
            return a.has_parts() || b.has_parts() ? JsValue{a.text() + b.text()}
                                                  : JsValue{a.number() + b.number()};
        case Op::subtract: return JsValue{a.number() - b.number()};
        case Op::multiply: return JsValue{a.number() * b.number()};
        case Op::divide: return JsValue{a.number() / b.number()};
        case Op::remainder: return JsValue{std::fmod(a.number(), b.number())};
        case Op::less: return JsValue{std::is_lt(order_of(a, b))};
        case Op::less_or_equal: return JsValue{std::is_lteq(order_of(a, b))};
        case Op::greater: return JsValue{std::is_gt(order_of(a, b))};
        case Op::greater_or_equal: return JsValue{std::is_gteq(order_of(a, b))};
        case Op::equal: return JsValue{a.equals_loosely(b)};
        case Op::strictly_equal: return JsValue{a.equals_strictly(b)};
        default: return of_bits(op, low_bits(a.number()), low_bits(b.number()));
    }
}

}  // namespace bitrender::bytebeat
