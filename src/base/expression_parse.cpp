#include <algorithm>
#include <charconv>

#include "base/expression.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

struct Operator {
    std::string_view symbol;
    Operation operation;
    int precedence;
};

// Two-character symbols come first, so that "<<" is not read as "<".
constexpr Operator binary_operators[] = {
    {"<<", Operation::shift_left, 8},    {">>", Operation::shift_right, 8}, {"<=", Operation::less_equal, 7},
    {">=", Operation::greater_equal, 7}, {"==", Operation::equal, 6},       {"!=", Operation::not_equal, 6},
    {"&&", Operation::logical_and, 2},   {"||", Operation::logical_or, 1},  {"*", Operation::multiply, 10},
    {"/", Operation::divide, 10},        {"%", Operation::remainder, 10},   {"+", Operation::add, 9},
    {"-", Operation::subtract, 9},       {"<", Operation::less, 7},         {">", Operation::greater, 7},
    {"&", Operation::bit_and, 5},        {"^", Operation::bit_xor, 4},      {"|", Operation::bit_or, 3},
};
constexpr Operator unary_operators[] = {
    {"-", Operation::negate, 0}, {"~", Operation::complement, 0}, {"!", Operation::logical_not, 0}};

bool is_name_character(char c) {
    const bool is_letter =
        (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
    return is_letter || is_digit(c) || c == '_';
}

class ExpressionParser {
public:
    explicit ExpressionParser(Expression& result) : result_{result}, text_{result.text} {}

    void parse() {
        conditional();
        if (at_ == text_.size()) return;
        refuse_decimal_comma();
        refuse(text_[at_] == ')' ? "this bracket was never opened" : "expected an operator");
    }

private:
    [[noreturn]] void refuse(std::string_view message) const { result_.refuse(at_ + 1, message); }

    void refuse_decimal_comma() const {
        if (text_.substr(at_).starts_with(','))
            refuse("expected an operator; decimals take a point, not a comma");
    }

    void skip_space() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

    bool accept(std::string_view symbol) {
        skip_space();
        if (!text_.substr(at_).starts_with(symbol)) return false;
        at_ += symbol.size();
        return true;
    }

    void expect(std::string_view symbol) {
        if (accept(symbol)) return;
        refuse_decimal_comma();
        refuse(fmt::format("expected \"{}\"", symbol));
    }

    void emit(Operation operation, size_t operands, size_t start, std::string_view text, Number number = {}) {
        if (result_.terms.size() == limits::expression_terms) {
            refuse(
                fmt::format("the expression is longer than the limit of {} terms", limits::expression_terms));
        }
        result_.terms.push_back({operation, operands, start + 1, std::string{text}, number});
    }

    template <class Part>
    void nested(Part part) {
        if (++depth_ > limits::nesting)
            refuse(fmt::format("it nests deeper than the limit of {}", limits::nesting));
        part();
        --depth_;
    }

    void conditional() {
        binary(1);
        if (!accept("?")) return;
        const size_t start = at_ - 1;
        nested([&] {
            conditional();
            expect(":");
            conditional();
        });
        emit(Operation::choose, 3, start, "?");
    }

    void binary(int lowest_precedence) {
        unary();
        while (true) {
            skip_space();
            const size_t start = at_;
            if (text_.substr(start).starts_with("**")) refuse("a power is written pow(a, b)");
            const auto* found = std::ranges::find_if(binary_operators, [&](const Operator& op) {
                return text_.substr(start).starts_with(op.symbol);
            });
            if (found == std::end(binary_operators) || found->precedence < lowest_precedence) return;
            at_ += found->symbol.size();
            binary(found->precedence + 1);
            emit(found->operation, 2, start, found->symbol);
        }
    }

    void unary() {
        while (accept("+")) continue;
        const size_t start = at_;
        for (const Operator& op : unary_operators) {
            if (!accept(op.symbol)) continue;
            nested([&] { unary(); });
            return emit(op.operation, 1, start, op.symbol);
        }
        if (accept("(")) {
            nested([&] { conditional(); });
            return expect(")");
        }
        if (at_ < text_.size() && (is_digit(text_[at_]) || text_[at_] == '.')) return number();
        named(start);
    }

    std::string_view word() {
        const size_t start = at_;
        while (at_ < text_.size() && is_name_character(text_[at_])) ++at_;
        return text_.substr(start, at_ - start);
    }

    void named(size_t start) {
        const bool is_parameter = accept("$");
        const std::string_view name = word();
        if (name.empty())
            refuse(is_parameter ? "expected a parameter's name" : "expected a number, a name or \"(\"");
        if (is_parameter) return emit(Operation::parameter, 0, start, name);
        if (!accept("(")) return emit(Operation::name, 0, start, name);
        size_t arguments = 0;
        do {
            nested([&] { conditional(); });
            ++arguments;
        } while (accept(","));
        expect(")");
        emit(Operation::call, arguments, start, name);
    }

    void number() {
        const size_t start = at_;
        const std::string prefix = lower(text_.substr(at_, 2));
        int base = 10;
        if (prefix == "0x") base = 16;
        if (prefix == "0b") base = 2;
        const char* first = text_.data() + at_ + (base == 10 ? 0 : 2);
        const char* last = text_.data() + text_.size();
        uint64_t whole = 0;
        double real = 0;
        const auto as_whole = std::from_chars(first, last, whole, base);
        const auto as_real = base == 10 ? platform::real_from_chars(first, last, real) : as_whole;
        const bool is_whole = as_whole.ptr == as_real.ptr;
        const std::errc error = is_whole ? as_whole.ec : as_real.ec;
        if (error == std::errc::result_out_of_range) refuse("this number does not fit 64 bits");
        if (error != std::errc{}) refuse("this is not a number");
        at_ = as_real.ptr - text_.data();
        emit(Operation::number, 0, start, text_.substr(start, at_ - start),
             is_whole ? Number::exact(whole) : Number::of(real));
    }

    Expression& result_;
    std::string_view text_;
    size_t at_ = 0;
    size_t depth_ = 0;
};

}  // namespace

Expression Expression::parse(std::string_view text) {
    Expression result{std::string{text}, {}};
    ExpressionParser{result}.parse();
    return result;
}

std::string Expression::point_at(size_t column, std::string_view message) const {
    constexpr size_t context = 30;
    const auto start_of_character = [&](size_t offset) {
        while (offset > 0 && offset < text.size() && (text[offset] & 0xC0) == 0x80) --offset;
        return offset;
    };
    const size_t at = column - 1;
    const size_t first = start_of_character(at - std::min(at, context));
    const size_t end = start_of_character(at + context);
    return fmt::format("column {}: {}, at the mark in \"{}{}<here>{}{}\"", column, message,
                       first > 0 ? "..." : "", text.substr(first, at - first), text.substr(at, end - at),
                       end < text.size() ? "..." : "");
}

void Expression::refuse(size_t column, std::string_view message) const {
    throw Error{point_at(column, message)};
}

}  // namespace bitrender
