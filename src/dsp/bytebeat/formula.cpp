#include "dsp/bytebeat/formula.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include <cmath>
#include "base/limits.hpp"
#include "base/text.hpp"
#include "dsp/bytebeat/term_builder.hpp"
#include "dsp/bytebeat/tokens.hpp"

namespace bitrender::bytebeat {
namespace {

struct BinarySign {
    std::string_view sign;
    int precedence;
    Op op;
};

constexpr BinarySign binary_signs[] = {{"??", 1, Op::if_undefined},
                                       {"||", 1, Op::logical_or},
                                       {"&&", 2, Op::logical_and},
                                       {"|", 3, Op::bit_or},
                                       {"^", 4, Op::bit_xor},
                                       {"&", 5, Op::bit_and},
                                       {"==", 6, Op::equal},
                                       {"!=", 6, Op::equal},
                                       {"===", 6, Op::strictly_equal},
                                       {"!==", 6, Op::strictly_equal},
                                       {"<", 7, Op::less},
                                       {"<=", 7, Op::less_or_equal},
                                       {">", 7, Op::greater},
                                       {">=", 7, Op::greater_or_equal},
                                       {"<<", 8, Op::shift_left},
                                       {">>", 8, Op::shift_right},
                                       {">>>", 8, Op::shift_right_unsigned},
                                       {"+", 9, Op::add},
                                       {"-", 9, Op::subtract},
                                       {"*", 10, Op::multiply},
                                       {"/", 10, Op::divide},
                                       {"%", 10, Op::remainder},
                                       {"**", 11, Op::call}};

constexpr std::string_view only_in_js[] = {
    "??", "===", "!==", ">>>", "**", ">>>=", "**=", "&&=", "||=", "?\?=", "."};

constexpr std::pair<std::string_view, std::string_view> refused_words[] = {
    {"function", "functions"}, {"=>", "functions"},       {"eval", "functions"},   {"for", "loops"},
    {"while", "loops"},        {"do", "loops"},           {"if", "statements"},    {"return", "statements"},
    {"var", "statements"},     {"let", "statements"},     {"const", "statements"}, {"new", "objects"},
    {"this", "objects"},       {"{", "objects or blocks"}};

const BinarySign* find_binary(std::string_view sign) {
    const auto* const found = std::ranges::find(binary_signs, sign, &BinarySign::sign);
    return found == std::end(binary_signs) ? nullptr : found;
}

bool is_assignment(const Token& token) {
    return token.kind == Token::Kind::sign && token.spelling.ends_with('=') && !find_binary(token.spelling);
}

bool is_step(const Token& token) {
    return token.is("++") || token.is("--");
}

class Parser {
public:
    Parser(std::string_view text, Dialect dialect, const std::function<double(const std::string&)>& param)
        : text_{text},
          tokens_{split_into_tokens(text, dialect)},
          is_c_{dialect == Dialect::c},
          param_{param},
          build_{dialect} {}

    Formula parse() {
        refuse_foreign_words();
        find_variables();
        formula_.root = sequence();
        if (take(";") && next().kind != Token::Kind::end)
            refuse(tokens_[at_ - 1],
                   R"(a formula is one expression; join its parts with "," in place of ";")");
        if (next().kind != Token::Kind::end) refuse(next(), "an operator or a comma should come here");
        if (is_c_) {
            const Term t{.op = Op::variable, .slot = Formula::slot_of_t};
            formula_.root = build_.binary(
                Op::sequence, build_.assignment(Op::assign, t.slot, build_.unary(Op::to_number, t)),
                std::move(formula_.root));
        }
        return std::move(formula_);
    }

private:
    [[noreturn]] void refuse(const Token& token, std::string_view reason) const {
        refuse_at(text_, token.spelling, reason);
    }
    const Token& next(size_t ahead = 0) const { return tokens_[std::min(at_ + ahead, tokens_.size() - 1)]; }
    const Token& take() { return tokens_[std::min(at_++, tokens_.size() - 1)]; }
    bool take(std::string_view sign) {
        const bool is_there = next().is(sign);
        if (is_there) ++at_;
        return is_there;
    }
    void expect(std::string_view sign) {
        if (!take(sign)) refuse(next(), fmt::format("a \"{}\" should come here", sign));
    }

    void refuse_foreign_words() const {
        for (const Token& token : tokens_) {
            for (const auto& [word, what] : refused_words) {
                if (token.spelling == word)
                    refuse(token, fmt::format("a formula is one expression, and cannot have {} (\"{}\")",
                                              what, word));
            }
            if (is_c_ && std::ranges::count(only_in_js, token.spelling) > 0)
                refuse(token, R"(C has no such operator; use the dialect "js")");
        }
    }

    /// A variable is any name that is assigned to, since it may be read earlier in the text.
    void find_variables() {
        slots_["t"] = Formula::slot_of_t;
        formula_.variables.emplace_back();
        for (size_t i = 0; i + 1 < tokens_.size(); ++i) {
            const bool is_changed = is_assignment(tokens_[i + 1]) || is_step(tokens_[i + 1]) ||
                                    (i > 0 && is_step(tokens_[i - 1]));
            if (tokens_[i].kind != Token::Kind::name || !is_changed ||
                !slots_.emplace(tokens_[i].spelling, slots_.size()).second)
                continue;
            formula_.variables.push_back(is_c_ ? JsValue{0.0}
                                               : named_constant(tokens_[i].spelling).value_or(JsValue{}));
        }
    }

    static std::optional<JsValue> named_constant(std::string_view name) {
        if (name == "true" || name == "false") return JsValue{name == "true"};
        if (name == "NaN") return JsValue{double{NAN}};
        if (name == "Infinity") return JsValue{double{INFINITY}};
        if (name == "undefined") return JsValue{};
        const std::optional<double> number = find_math_constant(name);
        return number ? std::optional{JsValue{*number}} : std::nullopt;
    }

    /// Every recursion passes through here.
    Term nested(Term (Parser::*rule)()) {
        if (++nesting_ > 4 * limits::nesting) refuse(next(), "the formula is nested too deeply");
        Term term = (this->*rule)();
        --nesting_;
        return term;
    }

    Term sequence() {
        Term term = nested(&Parser::assignment);
        while (take(",")) term = build_.binary(Op::sequence, std::move(term), nested(&Parser::assignment));
        return term;
    }

    Term variable() {
        const auto slot = slots_.find(next().spelling);
        if (slot == slots_.end()) refuse(next(), "only a variable can be changed");
        take();
        return {.op = Op::variable, .slot = slot->second};
    }

    Term assignment() {
        if (is_assignment(next(1))) {
            const Term target = variable();
            const std::string_view sign = take().spelling;
            Term value = nested(&Parser::assignment);
            if (sign != "=")
                value = joined(*find_binary(sign.substr(0, sign.size() - 1)), target, std::move(value));
            return build_.assignment(Op::assign, target.slot, std::move(value));
        }
        Term test = binary(1);
        if (is_assignment(next()) || is_step(next()))
            refuse(next(), "only a variable can be changed, not an item of an array");
        if (!take("?")) return test;
        Term if_true = nested(is_c_ ? &Parser::sequence : &Parser::assignment);
        expect(":");
        return build_.condition(std::move(test), std::move(if_true), nested(&Parser::assignment));
    }

    Term joined(const BinarySign& sign, Term left, Term right) const {
        if (sign.op == Op::call)
            return TermBuilder::call(*find_math_function("pow"), std::move(left), std::move(right));
        Term term = build_.binary(sign.op, std::move(left), std::move(right));
        return sign.sign.starts_with('!') ? build_.unary(Op::logical_not, std::move(term)) : std::move(term);
    }

    Term binary(int lowest_precedence) {
        Term left = power();
        for (const BinarySign* sign = find_binary(next().spelling);
             sign && sign->precedence >= lowest_precedence; sign = find_binary(next().spelling)) {
            take();
            left = joined(*sign, std::move(left), binary(sign->precedence + 1));
        }
        return left;
    }

    Term power() {
        const bool has_prefix = next().is("-") || next().is("+") || next().is("~") || next().is("!");
        Term base = unary();
        if (!next().is("**")) return base;
        if (has_prefix) refuse(next(), "JavaScript wants brackets here: write (-a) ** b, or -(a ** b)");
        take();
        return joined(*find_binary("**"), std::move(base), nested(&Parser::power));
    }

    Term stepped(Op op, const Token& sign, const Term& target) const {
        return build_.assignment(
            op, target.slot,
            build_.binary(Op::subtract, target, TermBuilder::number(sign.is("++") ? -1 : 1)));
    }

    Term unary() {
        if (take("-")) return build_.unary(Op::negate, nested(&Parser::unary));
        if (take("+")) return build_.unary(Op::to_number, nested(&Parser::unary));
        if (take("!")) return build_.unary(Op::logical_not, nested(&Parser::unary));
        if (take("~")) return build_.binary(Op::bit_xor, nested(&Parser::unary), TermBuilder::number(-1));
        if (is_step(next())) {
            const Token& sign = take();
            return stepped(Op::assign, sign, variable());
        }
        if (next().kind == Token::Kind::name && is_step(next(1))) {
            const Term target = variable();
            return stepped(Op::assign_late, take(), target);
        }
        Term term = primary();
        while (next().is("[") || next().is(".")) term = member_of(std::move(term));
        return term;
    }

    Term member_of(Term whole) {
        if (is_c_ && !whole.constant.has_parts())
            refuse(next(), R"(in the dialect "c", only a text can be indexed)");
        if (take("[")) {
            Term key = sequence();
            expect("]");
            return build_.binary(Op::index, std::move(whole), std::move(key));
        }
        take();
        const Token& name = take();
        if (name.spelling == "length")
            return build_.binary(Op::index, std::move(whole),
                                 TermBuilder::constant(JsValue{std::u16string{u"length"}}));
        if (name.spelling != "charCodeAt")
            refuse(name, "of the members of texts and arrays, a formula has only length and charCodeAt");
        return build_.binary(Op::char_code, std::move(whole), std::move(arguments(name, 1)[0]));
    }

    /// An empty place in an array is undefined.
    std::vector<Term> list_up_to(std::string_view closing) {
        std::vector<Term> items;
        while (!take(closing)) {
            items.push_back(next().is(",") && closing == "]" ? Term{} : nested(&Parser::assignment));
            if (!take(",") && !next().is(closing)) expect(closing);
        }
        return items;
    }

    /// Missing ones are undefined.
    std::vector<Term> arguments(const Token& function, std::optional<size_t> count) {
        if (!take("(")) refuse(function, "a function can only be called, with brackets");
        std::vector<Term> items = list_up_to(")");
        if (count && items.size() > *count)
            refuse(function, fmt::format("this function takes only {} here", counted(*count, "argument")));
        if (count) items.resize(*count);
        return items;
    }

    Term from_math(const Token& name) {
        if (name.spelling == "random") {
            arguments(name, 0);
            return {.op = Op::random, .slot = random_calls_++};
        }
        if (const std::optional<JsValue> value = named_constant(name.spelling))
            return TermBuilder::constant(*value);
        const MathFunction* function = find_math_function(name.spelling);
        if (!function)
            refuse(name, fmt::format("\"{}\" is neither t, nor in Math, nor a variable that the formula sets",
                                     name.spelling));
        if (function->start) {
            Term term = TermBuilder::number(*function->start);
            for (Term& item : arguments(name, {}))
                term = TermBuilder::call(*function, std::move(term), std::move(item));
            return term;
        }
        std::vector<Term> items = arguments(name, function->arguments);
        items.resize(2);
        return TermBuilder::call(*function, std::move(items[0]), std::move(items[1]));
    }

    Term parameter(const Token& name) const {
        if (next().is("[") || next().is("."))
            refuse(name, "a parameter is one number; write a text or an array into the formula itself");
        const double value = param_(std::string{name.spelling});
        if (is_c_ && value != std::floor(value))
            refuse(name, fmt::format(R"(this is {:g}, but the dialect "c" has only whole numbers)", value));
        return build_.unary(Op::to_number, TermBuilder::number(value));
    }

    Term primary() {
        if (slots_.contains(next().spelling)) {
            if (next(1).is("(")) refuse(next(), "a formula cannot have functions of its own");
            return variable();
        }
        const Token& token = take();
        if (token.kind == Token::Kind::literal)
            return {.constant = token.value, .is_unsigned = token.is_unsigned};
        if (token.is("(")) {
            Term term = sequence();
            expect(")");
            return term;
        }
        if (token.is("[") && !is_c_) return TermBuilder::array(list_up_to("]"));
        if (token.kind != Token::Kind::name) refuse(token, "a value should come here");
        if (token.spelling.starts_with('$')) return parameter(token);
        if (is_c_)
            refuse(
                token,
                R"(in the dialect "c", a name is t or a variable that the formula sets; for Math, use "js")");
        return from_math(token.spelling == "Math" && take(".") ? take() : token);
    }

    std::string_view text_;
    std::vector<Token> tokens_;
    bool is_c_;
    const std::function<double(const std::string&)>& param_;
    TermBuilder build_;
    Formula formula_;
    std::map<std::string_view, size_t> slots_;
    size_t at_ = 0, nesting_ = 0, random_calls_ = 0;
};

}  // namespace

Formula Formula::parse(std::string_view text, Dialect dialect,
                       const std::function<double(const std::string&)>& param) {
    return Parser{text, dialect, param}.parse();
}

}  // namespace bitrender::bytebeat
