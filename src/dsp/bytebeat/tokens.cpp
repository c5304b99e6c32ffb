#include "dsp/bytebeat/tokens.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/text.hpp"
#include "dsp/bytebeat/js_number_text.hpp"

namespace bitrender::bytebeat {
namespace {

/// The longer ones come first.
constexpr std::string_view signs[] = {
    ">>>=", "===", "!==", "**=", "<<=", ">>=", ">>>", "&&=", "||=", "?\?=", "=>",
    "==",   "!=",  "<=",  ">=",  "&&",  "||",  "??",  "++",  "--",  "+=",   "-=",
    "*=",   "/=",  "%=",  "&=",  "|=",  "^=",  "<<",  ">>",  "**"};
constexpr std::string_view single_signs = "+-*/%&|^~!<>=?:,.;()[]{}";

bool is_in_name(char32_t code) {
    return code >= 0xC0
               ? code != 0xD7 && code != 0xF7 && (code < 0x2000 || code > 0x3000)
               : code == '_' || code == '$' || (code < 0x80 && std::isalnum(static_cast<int>(code)) != 0);
}

double number_in(const std::string& ascii) {
    return number_from_text(std::u16string{ascii.begin(), ascii.end()});
}

void append_utf16(char32_t code, std::u16string& text) {
    if (code > 0xFFFF) text += static_cast<char16_t>(0xD7C0 + (code >> 10));
    text += static_cast<char16_t>(code > 0xFFFF ? 0xDC00 + (code & 0x3FF) : code);
}

class Scanner {
public:
    Scanner(std::string_view formula, Dialect dialect)
        : formula_{formula}, rest_{formula}, is_c_{dialect == Dialect::c} {}

    Token next() {
        skip_blanks();
        const std::string_view start = rest_;
        Token token = rest_.empty() ? Token{Token::Kind::end} : scan();
        token.spelling = start.substr(0, start.size() - rest_.size());
        return token;
    }

private:
    [[noreturn]] void refuse(std::string_view reason) const { refuse_at(formula_, rest_, reason); }

    bool take(std::string_view text) {
        if (!rest_.starts_with(text)) return false;
        rest_.remove_prefix(text.size());
        return true;
    }
    std::string_view take_bytes(size_t count) {
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(taken.size());
        return taken;
    }
    char32_t take_character() {
        const auto [code, bytes] = first_code_point(rest_);
        take_bytes(std::max<size_t>(bytes, 1));
        return code;
    }
    char32_t peek() const {
        const auto [code, bytes] = first_code_point(rest_);
        return code;
    }

    void skip_blanks() {
        constexpr std::u32string_view blanks = U" \t\n\v\f\r\u00A0\uFEFF";
        while (!rest_.empty()) {
            if (rest_.starts_with("//")) {
                take_bytes(rest_.find_first_of("\r\n"));
            } else if (rest_.starts_with("/*")) {
                if (rest_.find("*/", 2) == std::string_view::npos) refuse("this comment has no end");
                take_bytes(rest_.find("*/", 2) + 2);
            } else if (blanks.find(peek()) != std::u32string_view::npos) {
                take_character();
            } else {
                return;
            }
        }
    }

    Token scan() {
        if (is_digit(rest_[0]) || (rest_.size() > 1 && rest_[0] == '.' && is_digit(rest_[1])))
            return number();
        if (rest_[0] == '"' || rest_[0] == '\'' || rest_[0] == '`') return text();
        if (is_in_name(peek())) {
            while (!rest_.empty() && is_in_name(peek())) take_character();
            return {Token::Kind::name};
        }
        if (std::ranges::none_of(signs, [this](std::string_view sign) { return take(sign); })) {
            if (single_signs.find(rest_[0]) == std::string_view::npos)
                refuse("this character has no meaning in a formula");
            take_bytes(1);
        }
        return {Token::Kind::sign};
    }

    size_t length_of_number() const {
        const bool is_hex = same_name(rest_.substr(0, 2), "0x");
        size_t length = 1;
        for (; length < rest_.size(); ++length) {
            const char next = rest_[length];
            const bool is_exponents_sign =
                !is_hex && (next == '+' || next == '-') && std::tolower(rest_[length - 1]) == 'e';
            if (!is_exponents_sign && next != '.' && next != '_' &&
                std::isalnum(static_cast<unsigned char>(next)) == 0)
                break;
        }
        return length;
    }

    Token number() {
        std::string digits = lower(replace_all(rest_.substr(0, length_of_number()), "_", ""));
        const bool has_suffix = is_c_ && digits.ends_with('u');
        if (has_suffix) digits.pop_back();
        const bool is_decimal = digits[0] != '0';
        if (!is_decimal && digits.find_first_not_of("01234567") == std::string::npos) digits.insert(0, "0o");
        const double value = number_in(digits);
        if (std::isnan(value)) refuse("this is no number");
        if (is_c_ && !digits.starts_with("0x") && digits.find_first_of(".e") != std::string::npos)
            refuse(R"(the dialect "c" has only whole numbers; use "js")");
        if (is_c_ && value > (is_decimal && !has_suffix ? INT32_MAX : UINT32_MAX))
            refuse(R"(this number does not fit 32 bits; use the dialect "js")");
        take_bytes(length_of_number());
        return {.kind = Token::Kind::literal,
                .value = JsValue{value},
                .is_unsigned = has_suffix || (is_c_ && value > INT32_MAX)};
    }

    char32_t code_in_digits(const char* prefix, size_t count) {
        const double code = number_in(prefix + std::string{rest_.substr(0, count)});
        if (!(code <= 0x10FFFF)) refuse("this is no character's number");
        take_bytes(count);
        return static_cast<char32_t>(code);
    }

    char32_t escaped() {
        if (take("x"))
            return code_in_digits("0x", is_c_ ? rest_.find_first_not_of("0123456789abcdefABCDEF") : 2);
        if (take("u{")) {
            const char32_t code = code_in_digits("0x", rest_.find('}'));
            take("}");
            return code;
        }
        if (take("u")) return code_in_digits("0x", 4);
        const size_t octal_digits =
            std::min<size_t>(rest_.find_first_not_of("01234567"), rest_[0] < '4' ? 3 : 2);
        if (octal_digits > 0) return code_in_digits("0o", octal_digits);
        const size_t letter = std::string_view{is_c_ ? "btnvfra" : "btnvfr"}.find(rest_[0]);
        const char32_t code = take_character();
        return letter == std::string_view::npos ? code : U"\b\t\n\v\f\r\a"[letter];
    }

    Token text() {
        const std::string_view start = rest_;
        const std::string_view quote = take_bytes(1);
        std::u16string units;
        while (!take(quote)) {
            if (rest_.size() < 2) refuse_at(formula_, start, "this text has no closing quote");
            if (quote == "`" && rest_.starts_with("${")) refuse("a text cannot hold an expression");
            if (take("\\\n") || take("\\\r\n")) continue;
            if (take("\\")) {
                append_utf16(escaped(), units);
            } else {
                append_utf16(is_c_ ? static_cast<unsigned char>(take_bytes(1)[0]) : take_character(), units);
            }
        }
        if (!is_c_ || quote != "'") return {.kind = Token::Kind::literal, .value = JsValue{units}};
        if (units.size() != 1)
            refuse_at(formula_, start, R"(in C, a text stands in double quotes; or use the dialect "js")");
        return {.kind = Token::Kind::literal,
                .value = JsValue{static_cast<double>(static_cast<int8_t>(units[0]))}};
    }

    std::string_view formula_, rest_;
    bool is_c_;
};

}  // namespace

std::vector<Token> split_into_tokens(std::string_view formula, Dialect dialect) {
    if (formula.size() > longest_text) fail("the formula is longer than the limit of {} bytes", longest_text);
    Scanner scanner{formula, dialect};
    std::vector<Token> tokens{scanner.next()};
    while (tokens.back().kind != Token::Kind::end) tokens.push_back(scanner.next());
    return tokens;
}

void refuse_at(std::string_view formula, std::string_view place, std::string_view reason) {
    const size_t offset = place.data() - formula.data();
    const std::string_view quoted = formula.substr(offset, 20);
    if (quoted.empty()) fail("at the end of the formula: {}", reason);
    fail("at \"{}\" (byte {} of the formula): {}",
         quoted.substr(0, std::min(valid_utf8_length(quoted), quoted.find('\n'))), offset + 1, reason);
}

}  // namespace bitrender::bytebeat
