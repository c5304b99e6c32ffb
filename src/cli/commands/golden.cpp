#include "jobs/batch/golden.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/run_flags.hpp"
#include "io/file/paths.hpp"

namespace bitrender::cli {
namespace {

ExitStatus report(const std::vector<GoldenVerdict>& verdicts, const CommandLine& command_line) {
    const auto failures = std::ranges::count(verdicts, false, &GoldenVerdict::passes);
    Value::List rows;
    for (const GoldenVerdict& verdict : verdicts) {
        rows.push_back(Value{}
                           .set("graph", verdict.graph)
                           .set("status", name_of(verdict.status))
                           .set("passes", verdict.passes)
                           .set("detail", verdict.detail));
        if (verdict.difference_db) rows.back().set("difference_db", *verdict.difference_db);
        if (verdict.status != GoldenVerdict::Status::same && !command_line.has("json"))
            print(
                printable(fmt::format("{}: {}: {}", verdict.graph, name_of(verdict.status), verdict.detail)) +
                "\n");
    }
    if (command_line.has("json")) print_json(Value{}.set("passes", failures == 0).set("graphs", rows));
    if (failures > 0)
        tell(fmt::format("{} of {} did not pass; if the change is intended, run \"golden record\" again",
                         failures, counted(verdicts.size(), "graph")));
    if (failures == 0 && !command_line.has("quiet")) tell(counted(verdicts.size(), "graph") + " passed");
    return failures > 0 ? differs_or_partly_failed : done;
}

ExitStatus run(const CommandLine& command_line) {
    const std::string& action = command_line.operands[0];
    if (action != "record" && action != "check")
        fail("golden has no action \"{}\"; choose record or check", action);
    GoldenOptions options{.folder = command_line.operands[1],
                          .manifest = command_line.text("manifest"),
                          .is_exact = command_line.has("exact")};
    if (options.manifest.empty()) options.manifest = join_path(options.folder, "bitrender.golden");
    if (const auto tolerance = command_line.real("tolerance", {-400, 400}))
        options.tolerance_db = -std::abs(*tolerance);
    Notices notices;
    if (action == "check") {
        const std::vector<GoldenVerdict> verdicts = check_golden(options, run_options(command_line), notices);
        tell_notices(notices.all(), command_line);
        return report(verdicts, command_line);
    }
    command_line.refuse({{"exact"}, {"tolerance"}}, "on recording");
    const size_t count = record_golden(options, run_options(command_line), notices);
    tell_notices(notices.all(), command_line);
    if (!command_line.has("quiet"))
        tell(fmt::format("recorded {} in {}", counted(count, "graph"), options.manifest));
    return command_line.has("json")
               ? print_json(Value{}.set("manifest", options.manifest).set("graphs", count))
               : done;
}

}  // namespace

Command golden_command() {
    const FlagGroup own{
        "Recording and checking",
        {{"manifest", "FILE", "file that holds the record; by default DIR/bitrender.golden"},
         {"exact", "", "require identical samples, even across versions of bitrender"},
         {"tolerance", "DB", "largest RMS difference that counts as rounding, in dBFS; by default -100"}}};
    return {.name = "golden",
            .operands = "record|check DIR",
            .fewest_operands = 2,
            .most_operands = 2,
            .summary = "Record how a folder of graphs sounds, or check that it still does",
            .examples = {{"Record how the graphs sound now", "golden record graphs"},
                         {"Later, check that none has changed", "golden check graphs"}},
            .flag_groups = {own, run_flags()},
            .run = run,
            .operand_words = {"record", "check"}};
}

}  // namespace bitrender::cli
