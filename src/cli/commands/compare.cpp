#include "jobs/measure/compare.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/shared_flags.hpp"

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
        result.figures["equal"].flag() ? print("equal\n") : print_table(result.figures);
    }
    return result.passes ? done : differs_or_partly_failed;
}

}  // namespace

Command compare_command() {
    const Flags own{{"tolerance", "DB",
                     "pass if the peak difference is at most this, such as -120; for 1-bit files, within the "
                     "audio band"}};
    return {"compare",
            "A B",
            2,
            2,
            "Compare the sound of two files, whatever their containers",
            own + input_flags() + run_flags(),
            run};
}

}  // namespace bitrender::cli
