#include <fmt/format.h>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <unordered_set>

#include "base/encoding.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr size_t npos = std::string::npos;

std::string place_of(std::string_view text, size_t offset) {
    const std::string_view before = text.substr(0, offset);
    const size_t line_start = before.rfind('\n') + 1;
    return fmt::format("line {}, column {}", std::ranges::count(before, '\n') + 1,
                       before.size() - line_start + 1);
}

/// The offset just past the string or comment that starts at `at`; `at` itself if none does.
size_t skip_string_or_comment(std::string_view text, size_t at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("//")) return std::min(text.find_first_of("\r\n", at), text.size());
    if (rest.starts_with("/*")) return std::min(text.find("*/", at + 2), text.size() - 2) + 2;
    if (!rest.starts_with('"')) return at;
    for (++at; at < text.size() && text[at] != '"'; ++at) {
        if (text[at] == '\\') ++at;
    }
    return std::min(at + 1, text.size());
}

/// Turns trailing commas and no-break spaces into spaces, so that every offset stays the same.
void blank_harmless_extras(std::string& text) {
    size_t comma = npos;
    for (size_t at = 0; at < text.size();) {
        if (text.compare(at, 2, "\xC2\xA0") == 0) text.replace(at, 2, "  ");
        const char c = text[at];
        const size_t next = std::max(skip_string_or_comment(text, at), at + 1);
        if ((c == '}' || c == ']') && comma != npos) text[comma] = ' ';
        if (std::string_view{" \t\r\n/"}.find(c) == npos) comma = c == ',' ? at : npos;
        at = next;
    }
}

/// The parser takes "1,5" for a number and the start of the next key, and stops within the 5.
bool has_decimal_comma(std::string_view text, size_t offset) {
    const size_t comma = text.find_last_not_of("0123456789", offset);
    return comma != npos && comma > 0 && comma < offset && text[comma] == ',' && is_digit(text[comma - 1]);
}

std::string explain_encoding(std::string_view bytes) {
    const bool is_marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
    if (is_marked || bytes.substr(0, 2).find('\0') != npos)
        return "the text starts as UTF-16, but is cut short or goes on in another encoding; save the file as "
               "UTF-8";
    return "the text is not in the UTF-8 or UTF-16 encoding, and may be in a Windows code page; save the "
           "file as UTF-8";
}

/// The parser's own words, without its quotation of the input, which may have any length.
std::string plain_words(std::string words) {
    const size_t detail = words.find(" - ");
    words.erase(0, detail == npos ? words.find("] ") + 2 : detail + 3);
    if (words.starts_with("number overflow")) return "this number is too large";
    if (words.starts_with("invalid literal"))
        return "expected a number, a text in double quotes, true, false or a bracket";
    const size_t quotation = words.find("; last read: '");
    if (quotation == npos) return words;
    const size_t expectation = words.rfind("'; expected ");
    return words.substr(0, quotation) +
           (expectation == npos || expectation < quotation ? "" : words.substr(expectation + 1));
}

/// Advice for the mistakes that the parser's own words do not explain.
std::optional<std::string> diagnose(std::string_view text, size_t offset, bool is_in_object) {
    if (text.substr(offset).starts_with('\0'))
        return "here is a zero byte, as in UTF-16; save the whole file as UTF-8";
    if (is_in_object && has_decimal_comma(text, offset)) return "decimals take a point, not a comma";
    size_t first = offset;
    while (first > 0 && is_digit(text[first - 1])) --first;
    const std::string_view token = text.substr(first, text.find_first_not_of("0123456789", first) - first);
    if (token.size() > 1 && token[0] == '0' && (first == 0 || text[first - 1] != '.')) {
        return fmt::format("a number cannot start with 0; to keep every digit, put it in quotes: \"{}\"",
                           token);
    }
    const std::string_view rest = text.substr(offset);
    if (token == "0" && (rest.starts_with('x') || rest.starts_with('b'))) {
        return "put a 0x or 0b number in quotes, as in \"0xFF\"";
    }
    const std::string_view line_start = text.substr(text.substr(0, offset).rfind('\n') + 1);
    const std::string_view line = line_start.substr(0, line_start.find('\n'));
    for (const char* mark : {"“", "”", "„", "‘", "’"}) {
        if (line.find(mark) != npos) {
            return fmt::format("{} is a typographic quote; use straight quotes (\")", mark);
        }
    }
    if (rest.starts_with('\'')) return "JSON has no single quotes; use double quotes (\")";
    if (rest.starts_with("−") || rest.starts_with("–")) return "this is a typographic dash; use a plain -";
    return {};
}

/// Receives the parser's events and builds a Value.
class ValueBuilder final : public nlohmann::json_sax<nlohmann::json> {
public:
    ValueBuilder(std::string_view text, std::vector<Problem>& problems) : text_{text}, problems_{problems} {}

    Value take() { return std::move(root_); }

    bool null() override { return add({}); }
    bool boolean(bool flag) override { return add(flag); }
    bool number_integer(number_integer_t number) override { return add(number); }
    bool number_unsigned(number_unsigned_t number) override { return add(number); }
    bool number_float(number_float_t number, const string_t& /*digits*/) override { return add(number); }
    bool string(string_t& text) override { return add(std::move(text)); }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool start_object(size_t /*size*/) override { return open(true); }
    bool start_array(size_t /*size*/) override { return open(false); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& key) override {
        open_.back().key = key;
        if (!open_.back().seen.insert(lower(key)).second) {
            problems_.push_back({path(), "this key is given twice; remove one"});
        }
        return true;
    }

    bool parse_error(size_t position, const std::string& /*token*/,
                     const nlohmann::detail::exception& error) override {
        const size_t offset = std::min(position > 0 ? position - 1 : 0, text_.size());
        const bool is_in_object = !open_.empty() && open_.back().is_object;
        problems_.push_back(
            {place_of(text_, offset),
             diagnose(text_, offset, is_in_object).value_or("not valid JSON: " + plain_words(error.what()))});
        return false;
    }

private:
    struct Container {
        bool is_object = false;
        Value::Object members;
        Value::List items;
        std::string key;
        std::unordered_set<std::string> seen;
    };

    std::string path() const {
        std::string result;
        for (const Container& level : open_) {
            if (level.is_object) {
                result += (result.empty() ? "" : ".") + level.key;
            } else {
                result += fmt::format("[{}]", level.items.size());
            }
        }
        return result;
    }

    bool refuse(std::string message) {
        problems_.push_back({"", std::move(message)});
        return false;
    }

    bool open(bool is_object) {
        if (open_.size() == limits::nesting) {
            return refuse(fmt::format("brackets nest deeper than the limit of {}", limits::nesting));
        }
        open_.push_back({.is_object = is_object});
        return true;
    }

    bool close() {
        Container done = std::move(open_.back());
        open_.pop_back();
        return add(done.is_object ? Value(std::move(done.members)) : Value(std::move(done.items)));
    }

    bool add(Value value) {
        if (++values_ > limits::json_values) {
            return refuse(fmt::format("it holds more than the limit of {} values", limits::json_values));
        }
        if (open_.empty()) {
            root_ = std::move(value);
        } else if (open_.back().is_object) {
            open_.back().members.push_back({open_.back().key, std::move(value)});
        } else {
            open_.back().items.push_back(std::move(value));
        }
        return true;
    }

    std::string_view text_;
    std::vector<Problem>& problems_;
    std::vector<Container> open_;
    Value root_;
    size_t values_ = 0;
};

}  // namespace

std::optional<Value> parse_json(std::string_view bytes, std::vector<Problem>& problems) {
    std::optional<std::string> text = decode_unicode(bytes);
    if (!text) {
        problems.push_back({place_of(bytes, valid_utf8_length(bytes)), explain_encoding(bytes)});
        return {};
    }
    blank_harmless_extras(*text);
    ValueBuilder builder{*text, problems};
    if (!nlohmann::json::sax_parse(*text, &builder, nlohmann::json::input_format_t::json, true, true)) {
        return {};
    }
    return builder.take();
}

}  // namespace bitrender
