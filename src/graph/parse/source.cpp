#include <bitrender/graph.hpp>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "graph/parse/presets.hpp"
#include "io/file/input_file.hpp"
#include "io/file/paths.hpp"

namespace bitrender {
namespace {

const Preset* preset_named(std::string_view name) {
    for (const Preset& preset : presets()) {
        if (same_name(preset.name, name)) return &preset;
    }
    return nullptr;
}

std::string suggest_preset(std::string_view name) {
    std::vector<std::string> names;
    for (const Preset& preset : presets()) names.emplace_back(preset.name);
    return suggest(name, names, "\"bitrender presets\" lists them");
}

GraphSource source_of(const Preset& preset) {
    return {std::string{preset.text}, std::string{preset.name}};
}

}  // namespace

const Preset& find_preset(std::string_view name) {
    if (const Preset* preset = preset_named(name)) return *preset;
    fail("there is no preset \"{}\"; {}", name, suggest_preset(name));
}

GraphSource load_graph(const std::string& name) {
    if (name == "-") return {read_text_file(name), "standard input"};
    if (name.starts_with(preset_prefix)) return source_of(find_preset(name.substr(preset_prefix.size())));
    if (const Preset* preset = preset_named(name); preset && !is_file(name)) return source_of(*preset);
    if (!path_exists(name) && name.find_first_of("/.") == std::string::npos) {
        fail("there is no file or preset \"{}\"; {}", name, suggest_preset(name));
    }
    return {read_text_file(name), name, name, folder_of(name)};
}

void Overrides::set(std::string_view assignment) {
    const size_t equals = assignment.find('=');
    if (equals == std::string_view::npos || equals == 0)
        fail("\"{}\" sets nothing; write NAME=VALUE", assignment);
    const std::string_view text = assignment.substr(equals + 1);
    std::vector<Problem> problems;
    std::optional<Value> value;
    if (text.find_first_of("[{\"") == 0) value = parse_json(text, problems);
    settings.push_back(
        {std::string{trim(assignment.substr(0, equals))}, value && problems.empty() ? *value : Value(text)});
}

}  // namespace bitrender
