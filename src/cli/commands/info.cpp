#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/run_flags.hpp"
#include "jobs/measure/analyze.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const CommandLine& command_line) {
    Notices notices;
    const Value info = describe_file(command_line.operands[0], input_options(command_line), notices);
    tell_notices(notices.all(), command_line);
    if (command_line.has("json")) return print_json(info);
    Value::Object rows = info.object();
    std::erase_if(rows, [](const Value::Member& row) {
        return row.key == "tags" || (row.value.is_list() && row.value.list().empty());
    });
    rows.insert(rows.end(), info["tags"].object().begin(), info["tags"].object().end());
    return print_table(rows);
}

}  // namespace

Command info_command() {
    return {.name = "info",
            .operands = "FILE|-",
            .fewest_operands = 1,
            .most_operands = 1,
            .summary = "Show a file's format, rate, channels, length and tags",
            .examples = {{"Describe a file", "info song.dsf"},
                         {"Describe it for a script", "info song.dsf --json"}},
            .flag_groups = {{"Reporting", {json_flag()}}, input_flags()},
            .run = run};
}

}  // namespace bitrender::cli
