#include "graph/describe/reference.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "base/text.hpp"
#include "graph/parse/arguments.hpp"

namespace bitrender {
namespace {

using Type = Param::Type;

bool is_numeric(const Param& param) {
    return param.type == Type::real || param.type == Type::whole || param.type == Type::rate ||
           param.type == Type::mask;
}

std::string_view type_name(const Param& param) {
    constexpr std::string_view names[] = {"input",  "number", "whole number", "rate",  "mask", "flag",
                                          "choice", "text",   "path",         "graph", "data"};
    return names[static_cast<size_t>(param.type)];
}

std::vector<std::string> kind_names(const Param& param) {
    std::vector<std::string> names;
    names.reserve(param.kinds.size());
    for (const Kind kind : param.kinds) names.emplace_back(name_of(kind));
    return names;
}

std::string describe_item(const Param& param) {
    if (param.type == Type::input) return one_of(kind_names(param));
    if (param.type == Type::choice) return one_of(param.choices);
    if (param.type == Type::flag) return "true or false";
    const bool is_bounded = param.range.low > -1e9 && param.type != Type::rate && param.type != Type::mask;
    if (is_numeric(param) && is_bounded) return describe_range(param);
    return std::string{type_name(param)} + (param.unit.empty() ? "" : " in " + param.unit);
}

std::string what_it_takes(const Param& param) {
    const std::string item = describe_item(param) + (param.moves ? "; can move" : "");
    if (param.is_grid) return "rows of: " + item;
    return (param.is_list ? "list of: " : "") + item;
}

std::string default_of(const Param& param) {
    if (param.is_required) return "required";
    return param.fallback.is_null() ? "" : to_json(param.fallback);
}

}  // namespace

std::string_view name_of(NodeType::Family family) {
    constexpr std::string_view names[] = {"generator", "converter", "operator"};
    return names[static_cast<size_t>(family)];
}

Value describe_node(const NodeType& type) {
    Value::List params;
    for (const Param& param : type.params) {
        Value row = Value{}
                        .set("name", param.name)
                        .set("type", type_name(param))
                        .set("help", param.help)
                        .set("required", param.is_required);
        row.set("default", param.fallback).set("moves", param.moves).set("list", param.is_list);
        if (is_numeric(param))
            row.set("min", param.range.low)
                .set("max", param.range.high == 0x1p64 ? Value(UINT64_MAX) : Value(param.range.high))
                .set("unit", param.unit);
        if (param.type == Type::choice)
            row.set("choices", Value::List(param.choices.begin(), param.choices.end()));
        const std::vector<std::string> kinds = kind_names(param);
        if (!kinds.empty()) row.set("kinds", Value::List(kinds.begin(), kinds.end()));
        params.push_back(std::move(row));
    }
    return Value{}
        .set("name", type.name)
        .set("family", name_of(type.family))
        .set("summary", type.summary)
        .set("params", params);
}

std::string node_as_text(const NodeType& type) {
    std::string text = fmt::format("{} ({}): {}\n", type.name, name_of(type.family), type.summary);
    for (const Param& param : type.params) {
        std::string takes = what_it_takes(param);
        const std::string usual = default_of(param);
        if (!usual.empty()) takes += (param.is_required ? "; " : "; default ") + usual;
        text += fmt::format("\n  {:<13} {}\n  {:<13} {}\n", param.name, takes, "", param.help);
    }
    return text;
}

std::string nodes_as_markdown(const Registry& registry) {
    std::string page =
        "# Node reference\n\nMade by `bitrender nodes --markdown`. A parameter that can move also takes "
        "breakpoints or a signal;\nsee [graphs](graphs.md).\n";
    const auto cell = [](const std::string& text) { return replace_all(text, "|", "\\|"); };
    std::string_view family;
    for (const NodeType& type : registry.types()) {
        if (std::exchange(family, name_of(type.family)) != name_of(type.family))
            page += fmt::format("\n## {}{}s\n", upper(family.substr(0, 1)), family.substr(1));
        page +=
            fmt::format("\n### {}\n\n{}.\n\n| parameter | takes | default | meaning |\n|---|---|---|---|\n",
                        type.name, type.summary);
        for (const Param& param : type.params)
            page += fmt::format("| `{}` | {} | {} | {} |\n", param.name, what_it_takes(param),
                                default_of(param), cell(param.help));
    }
    return page;
}

}  // namespace bitrender
