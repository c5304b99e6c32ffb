#include <sys/resource.h>
#include <atomic>
#include <csignal>

#include <algorithm>
#include "base/fail.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/input_flags.hpp"
#include "cli/parse.hpp"
#include "io/file/descriptor.hpp"
#include "io/file/interruption.hpp"

namespace bitrender::cli {
namespace {

/// Dying of the signal, and not by exit(), is what lets a shell's loop stop too.
void on_interrupt(int signal) {
    static std::atomic_flag is_handled;
    if (!prepare_to_end(signal) || is_handled.test_and_set()) return;
    if (signal != SIGPIPE) {  // a closed pipe ends the run quietly
        const std::string_view line = "\r\033[Kbitrender: interrupted; no unfinished file is left\n";
        std::signal(SIGPIPE, SIG_IGN);
        Descriptor{dup(2)}.write_all(isatty(2) != 0 ? line : line.substr(4));
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void prepare_process() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        // What nohup or a script's background job ignores stays ignored.
        struct sigaction inherited {};
        if (sigaction(signal, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            std::signal(signal, on_interrupt);
    }
    std::signal(SIGPIPE, on_interrupt);
    std::signal(SIGXFSZ, SIG_IGN);  // a size limit is reported like a full disk
    platform::keep_freed_memory();
    // Every track of an album stays open until all are whole.
    rlimit files{};
    getrlimit(RLIMIT_NOFILE, &files);
    constexpr rlim_t most_on_macos = 10'240;  // which refuses "no limit"
    files.rlim_cur =
        files.rlim_max == RLIM_INFINITY ? std::max(files.rlim_cur, most_on_macos) : files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
}

ExitStatus run(std::vector<std::string> words) {
    if (words.size() > 2 && words[1] == "help") words = {words[0], words[2], "--help"};
    const std::string first = words.size() > 1 ? words[1] : "";
    if (first == "--version" || first == "-V") return print(fmt::format("bitrender {}\n", version()));
    if (first == "--help" || first == "-h" || first == "help") return print(overview());
    std::vector<std::string> names;
    for (const Command& command : commands()) {
        names.push_back(command.name);
        if (command.name != first) continue;
        std::optional<CommandLine> command_line = parse(command, words);
        if (!command_line) return print(help_of(command));
        for (std::string& operand : command_line->operands) operand = dash_for_standard_input(operand);
        return command.run(*command_line);
    }
    if (!first.empty())
        fail("there is no command \"{}\"; {}", first,
             suggest(first, names, "\"bitrender --help\" lists them"));
    std::fputs(overview().c_str(), stderr);
    return failed;
}

}  // namespace
}  // namespace bitrender::cli

int main(int count, char** words) {
    using namespace bitrender;
    try {
        cli::prepare_process();
        return cli::run({words, words + count});
    } catch (const GraphError& error) {
        cli::tell_lines(error.what());
    } catch (const std::exception& error) {
        cli::tell(describe_failure(error));
    }
    return cli::failed;
}
