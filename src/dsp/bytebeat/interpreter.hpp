#pragma once

#include "dsp/bytebeat/formula.hpp"
#include "signal/random.hpp"

namespace bitrender::bytebeat {

/// Runs any formula, one sample at a time. Its variables keep their values.
class Interpreter {
public:
    Interpreter(std::vector<JsValue> variables, Random random)
        : variables_{std::move(variables)}, random_{random} {}

    JsValue value_at(const Term& root, uint64_t t);
    /// The first t at which a browser would have stopped with a TypeError.
    std::optional<uint64_t> first_type_error() const { return first_type_error_; }

private:
    JsValue value_of(const Term& term);
    JsValue of_two(Op op, const JsValue& a, const JsValue& b);

    std::vector<JsValue> variables_;
    Random random_;
    uint64_t t_ = 0;
    std::optional<uint64_t> first_type_error_;
};

}  // namespace bitrender::bytebeat
