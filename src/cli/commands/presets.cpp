#include "graph/parse/presets.hpp"

#include "base/json.hpp"
#include "cli/console.hpp"
#include "cli/graph_flags.hpp"
#include "cli/run_flags.hpp"

namespace bitrender::cli {
namespace {

Value parsed(const Preset& preset) {
    std::vector<Problem> problems;
    return parse_json(preset.text, problems).value_or(Value{});
}

ExitStatus run(const CommandLine& command_line) {
    if (!command_line.operands.empty()) {
        const Preset& preset = find_preset(command_line.operands[0]);
        return command_line.has("json") ? print_json(parsed(preset)) : print(preset.text);
    }
    Value::List all;
    Value::Object rows;
    for (const Preset& preset : presets()) {
        const Value graph = parsed(preset);
        all.push_back(Value{}
                          .set("name", preset.name)
                          .set("description", graph["description"])
                          .set("params", graph["params"].object()));
        rows.push_back({std::string{preset.name}, graph["description"]});
    }
    return command_line.has("json") ? print_json(all) : print_table(rows);
}

}  // namespace

Command presets_command() {
    return {.name = "presets",
            .operands = "[NAME]",
            .most_operands = 1,
            .summary = "List the built-in graphs, or print one as a starting point",
            .examples = {{"List the built-in graphs", "presets"},
                         {"Save one to edit", "presets triangles > mine.json"}},
            .flag_groups = {{"Reporting", {json_flag()}}},
            .run = run,
            .operand_words = preset_names()};
}

}  // namespace bitrender::cli
