#include "cli/run_flags.hpp"

#include <unistd.h>
#include "base/limits.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "dsp/vector/simd.hpp"

namespace bitrender::cli {

Flag json_flag() {
    return {"json", "", "print the result as JSON, for scripts"};
}

FlagGroup safety_flags() {
    return {"Safety",
            {{"force", "", "replace existing files, even ones that bitrender did not write"},
             {"strict", "", "treat a warning as an error: the job fails and leaves no file"}}};
}

FlagGroup run_flags() {
#ifdef __aarch64__
    const std::vector<std::string> targets{"neon", "portable"};
#else
    const std::vector<std::string> targets{"avx512", "avx2", "sse4", "portable"};
#endif
    return {
        "Running and reporting",
        {{.name = "jobs", .value = "N", .help = "use N threads; by default one per processor", .letter = 'j'},
         {.name = "quiet", .help = "show only warnings and errors, without progress or notes", .letter = 'q'},
         json_flag(),
         {"block-size", "N", "process at most N samples at a time; the result is the same"},
         {"simd", "NAME", "vector instructions to use: " + one_of(targets) + "; the result is the same",
          targets}}};
}

RunOptions run_options(const CommandLine& command_line) {
    if (command_line.has("simd")) simd::use_target(command_line.text("simd"));
    RunOptions options{.jobs = command_line.whole("jobs", {1, limits::threads}).value_or(0),
                       .block_size = command_line.whole("block-size", {1, 1e9}).value_or(0)};
    if (!command_line.has("quiet") && isatty(2) != 0) options.on_progress = show_progress;
    return options;
}

}  // namespace bitrender::cli
