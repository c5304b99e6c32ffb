#include "jobs/measure/compare.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/run_flags.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const CommandLine& command_line) {
    if (command_line.operands[0] == "-" && command_line.operands[1] == "-")
        fail("only one of the two can be standard input; name a file");
    Notices notices;
    const Comparison result = compare(command_line.operands[0], command_line.operands[1],
                                      command_line.real("tolerance", {-400, 400}),
                                      input_options(command_line), run_options(command_line), notices);
    tell_notices(notices.all(), command_line);
    if (command_line.has("json")) {
        print_json(result.figures);
    } else if (!command_line.has("quiet")) {
        if (result.figures["equal"].flag()) {
            print("equal\n");
        } else {
            print_table(result.figures);
        }
    }
    return result.passes ? done : differs_or_partly_failed;
}

}  // namespace

Command compare_command() {
    const FlagGroup comparing{"Comparing",
                              {{"tolerance", "DB",
                                "pass if the peak difference is at most DB dBFS, such as -120; 1-bit files "
                                "are compared within the audio band"}}};
    return {.name = "compare",
            .operands = "A B",
            .fewest_operands = 2,
            .most_operands = 2,
            .summary = "Compare the sound of two files, whatever their containers",
            .examples = {{"Check that a copy holds exactly the same samples", "compare song.wav copy.flac"},
                         {"Check that a DSD version is within -80 dBFS of its source",
                          "compare song.wav song.dsf --tolerance -80"}},
            .flag_groups = {comparing, area_flags(), input_flags(), run_flags()},
            .run = run};
}

}  // namespace bitrender::cli
