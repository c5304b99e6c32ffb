#include "jobs/measure/compare.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/shared_flags.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const Arguments& arguments) {
    if (arguments.operands[0] == "-" && arguments.operands[1] == "-")
        fail("only one of the two can be standard input; name a file");
    Notices notices;
    const Comparison result =
        compare(arguments.operands[0], arguments.operands[1], arguments.real("tolerance", {-400, 400}),
                input_options(arguments), run_options(arguments), notices);
    tell_notices(notices.all(), arguments);
    if (arguments.has("json")) {
        print_json(result.figures);
    } else if (!arguments.has("quiet")) {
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
