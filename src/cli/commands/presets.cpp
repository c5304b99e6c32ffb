#include "graph/parse/presets.hpp"

#include <fmt/format.h>
#include <algorithm>
#include "base/json.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/graph_flags.hpp"
#include "cli/run_flags.hpp"

namespace bitrender::cli {
namespace {

Value parsed(const Preset& preset) {
    std::vector<Problem> problems;
    return parse_json(preset.text, problems).value_or(Value{});
}

struct Listed {
    std::string name, group;
    Value graph;
};

/// In the order of their families.
std::vector<Listed> grouped_presets() {
    std::vector<Listed> listed;
    for (const std::string& line : split(trim(preset_groups()), '\n')) {
        const std::vector<std::string> parts = split(line, ':');
        for (const std::string& name : split(trim(parts[1]), ' '))
            listed.push_back({name, parts[0], parsed(find_preset(name))});
    }
    return listed;
}

/// The types of a graph's nodes, and of those of its instruments.
std::string kinds_of_nodes(const Value& graph) {
    std::string text;
    for (const Value::Member& node : graph["nodes"].object()) {
        const std::string& type = node.value["type"].text();
        text += " " + type + kinds_of_nodes(node.value["instrument"]);
        if (type == "eca" || type == "totalistic" || type == "hodgepodge") text += " cellular automaton";
    }
    return text;
}

/// Every word must be in its name, its family, its description or the kinds of its nodes.
bool matches(const Listed& preset, const std::string& words) {
    const std::string text = preset.name + " " + preset.group + " " + preset.graph["description"].text() +
                             kinds_of_nodes(preset.graph);
    return std::ranges::all_of(split(lower(words), ' '), [&](const std::string& word) {
        return lower(text).find(word) != std::string::npos;
    });
}

ExitStatus print_list(std::span<const Listed> listed) {
    Value::Object rows;
    for (const Listed& preset : listed) rows.push_back({preset.name, preset.graph["description"]});
    return print_table(rows);
}

ExitStatus print_groups(const std::vector<Listed>& listed) {
    auto first = listed.begin();
    while (first != listed.end()) {
        const auto end = std::find_if(first, listed.end(),
                                      [&](const Listed& preset) { return preset.group != first->group; });
        print((first == listed.begin() ? "" : "\n") + first->group + ":\n");
        print_list({first, end});
        first = end;
    }
    return done;
}

ExitStatus run(const CommandLine& command_line) {
    if (!command_line.operands.empty()) {
        command_line.refuse({{"groups"}, {"search"}}, "on one preset");
        const Preset& preset = find_preset(command_line.operands[0]);
        return command_line.has("json") ? print_json(parsed(preset)) : print(preset.text);
    }
    std::vector<Listed> listed = grouped_presets();
    std::erase_if(listed,
                  [&](const Listed& preset) { return !matches(preset, command_line.text("search")); });
    if (listed.empty())
        tell(fmt::format("no preset matches \"{}\"; \"bitrender presets --groups\" lists them all",
                         command_line.text("search")));
    if (!command_line.has("groups"))
        std::ranges::sort(listed, {}, [](const Listed& preset) { return preset.name + ".json"; });
    if (!command_line.has("json"))
        return command_line.has("groups") ? print_groups(listed) : print_list(listed);
    Value::List all;
    for (const Listed& preset : listed) {
        all.push_back(Value{}
                          .set("name", preset.name)
                          .set("description", preset.graph["description"])
                          .set("params", preset.graph["params"].object())
                          .set("group", preset.group));
    }
    return print_json(all);
}

}  // namespace

Command presets_command() {
    return {.name = "presets",
            .operands = "[NAME]",
            .most_operands = 1,
            .summary = "List the built-in graphs, or print one as a starting point",
            .examples = {{"List the built-in graphs by family", "presets --groups"},
                         {"Find those that use an automaton", "presets --search automaton"},
                         {"Save one to edit", "presets triangles > mine.json"}},
            .flag_groups = {{"Listing",
                             {{"groups", "", "list the presets by family"},
                              {"search", "WORD",
                               "list only the presets whose name, family, description or nodes mention WORD"},
                              json_flag()}}},
            .run = run,
            .operand_words = preset_names()};
}

}  // namespace bitrender::cli
