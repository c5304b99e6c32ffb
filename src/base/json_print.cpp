#include <fmt/core.h>
#include <cmath>

#include "base/encoding.hpp"
#include "base/json.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr size_t line_width = 100;

std::string json_string(std::string_view text) {
    std::string escaped = replace_all(utf8_or_western(text), "\\", "\\\\");
    escaped = replace_all(replace_all(escaped, "\"", "\\\""), "\n", "\\n");
    return '"' + printable(escaped) + '"';  // on valid UTF-8 its escapes are JSON's own
}

template <class Print>
std::vector<std::string> children(const Value& value, Print print) {
    std::vector<std::string> parts;
    for (const Value& item : value.list()) parts.push_back(print(item));
    for (const auto& member : value.object()) {
        parts.push_back(json_string(member.key) + ": " + print(member.value));
    }
    return parts;
}

std::string indented(const Value& value, const std::string& margin) {
    std::string flat = to_json(value);
    const bool holds_values = !value.object().empty() ||
                              (value.is_list() && !value.list().empty() && !value.list().front().is_number());
    if (!holds_values || margin.size() + flat.size() <= line_width) return flat;
    const std::string inner = margin + "  ";
    const auto parts = children(value, [&](const Value& child) { return indented(child, inner); });
    return fmt::format("{}\n{}{}\n{}{}", flat.front(), inner, join(parts, ",\n" + inner), margin,
                       flat.back());
}

}  // namespace

std::string to_json(const Value& value) {
    switch (value.type()) {
        case Value::Type::flag: return value.flag() ? "true" : "false";
        case Value::Type::number:
            return std::isfinite(value.number().real) ? value.number().to_string() : "null";
        case Value::Type::text: return json_string(value.text());
        case Value::Type::list: return '[' + join(children(value, to_json), ", ") + ']';
        case Value::Type::object: return '{' + join(children(value, to_json), ", ") + '}';
        case Value::Type::null: break;
    }
    return "null";
}

std::string to_pretty_json(const Value& value) {
    return indented(value, "");
}

std::string quote(const Value& value) {
    constexpr size_t longest = 60;
    std::string text = to_json(value);
    if (text.size() <= longest) return text;
    return text.substr(0, valid_utf8_length(std::string_view{text}.substr(0, longest))) + "...";
}

}  // namespace bitrender
