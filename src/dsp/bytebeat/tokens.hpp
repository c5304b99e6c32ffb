#pragma once

#include "dsp/bytebeat/formula.hpp"

namespace bitrender::bytebeat {

struct Token {
    enum class Kind { name, literal, sign, end };

    Kind kind;
    std::string_view spelling;  ///< within the formula
    JsValue value;              ///< of a literal
    bool is_unsigned = false;   ///< in C

    bool is(std::string_view sign) const { return kind == Kind::sign && spelling == sign; }
};

/// The last is of the kind `end`.
std::vector<Token> split_into_tokens(std::string_view formula, Dialect dialect);

/// Throws an Error that gives the reason, and quotes the formula from the start of `place`, a part of it.
[[noreturn]] void refuse_at(std::string_view formula, std::string_view place, std::string_view reason);

}  // namespace bitrender::bytebeat
