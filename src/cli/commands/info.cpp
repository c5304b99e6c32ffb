#include <fmt/format.h>
#include <cmath>

#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/run_flags.hpp"
#include "jobs/measure/analyze.hpp"

namespace bitrender::cli {
namespace {

void add_area(const Value& area, Value::Object& rows) {
    const Value::List& tracks = area["tracks"].list();
    rows.push_back({area["area"].text() + " area",
                    fmt::format("{} channels, {}, {}", area["channels"].number().to_string(),
                                upper(area["coding"].text()), counted(tracks.size(), "track"))});
    for (const Value& track : tracks) {
        const auto seconds = std::lround(track["seconds"].number().real);
        rows.push_back(
            {"  track " + track["number"].number().to_string(),
             fmt::format("{}:{:02}  {}", seconds / 60, seconds % 60, track["tags"]["TITLE"].text())});
    }
}

ExitStatus run(const CommandLine& command_line) {
    Notices notices;
    const Value info = describe_file(command_line.operands[0], input_options(command_line), notices);
    tell_notices(notices.all(), command_line);
    if (command_line.has("json")) return print_json(info);
    Value::Object rows = info.object();
    std::erase_if(rows, [](const Value::Member& row) {
        return row.key == "tags" || row.key == "areas" || (row.value.is_list() && row.value.list().empty());
    });
    rows.insert(rows.end(), info["tags"].object().begin(), info["tags"].object().end());
    for (const Value& area : info["areas"].list()) add_area(area, rows);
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
            .flag_groups = {{"Reporting", {json_flag()}}, area_flags(), input_flags()},
            .run = run};
}

}  // namespace bitrender::cli
