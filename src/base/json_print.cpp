#include <fmt/format.h>
#include <algorithm>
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

/// The start of a value, with at most `room` values in it, so that quoting a huge one costs little.
Value opening_of(const Value& value, size_t& room) {
    room -= std::min<size_t>(room, 1);
    Value::List items;
    Value::Object members;
    const auto start_of = [](const std::string& text) {
        constexpr size_t enough = 256;
        return text.size() <= enough
                   ? text
                   : text.substr(0, valid_utf8_length(std::string_view{text}.substr(0, enough)));
    };
    switch (value.type()) {
        case Value::Type::text: return start_of(value.text());
        case Value::Type::list:
            for (size_t i = 0; i < value.list().size() && room > 0; ++i)
                items.push_back(opening_of(value.list()[i], room));
            return items;
        case Value::Type::object:
            for (size_t i = 0; i < value.object().size() && room > 0; ++i)
                members.push_back(
                    {start_of(value.object()[i].key), opening_of(value.object()[i].value, room)});
            return members;
        default: return value;
    }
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
    size_t room = longest + 1;
    std::string text = to_json(opening_of(value, room));
    if (text.size() <= longest) return text;
    return text.substr(0, valid_utf8_length(std::string_view{text}.substr(0, longest))) + "...";
}

}  // namespace bitrender
