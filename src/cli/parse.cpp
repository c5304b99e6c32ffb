// The only file that includes CLI11, which is slow to compile.
#include "cli/parse.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender::cli {
namespace {

[[noreturn]] void refuse_flag(const Command& command, const std::string& word) {
    std::vector<std::string> known;
    for (const Flag& flag : command.flags()) known.push_back("--" + flag.name);
    const std::string name = word.substr(0, word.find('='));
    fail("{} has no flag {}; {}", command.name, name,
         suggest(
             name, known,
             fmt::format("see \"bitrender {} --help\", or put -- before a file whose name starts with a dash",
                         command.name)));
}

}  // namespace

std::optional<CommandLine> parse(const Command& command, const std::vector<std::string>& words) {
    CLI::App app;
    app.allow_extras();
    for (const Flag& flag : command.flags()) {
        const std::string names =
            (flag.letter != 0 ? std::string{'-', flag.letter, ','} : "") + "--" + flag.name;
        if (flag.value.empty()) {
            app.add_flag(names)->disable_flag_override();
        } else {
            app.add_option(names)
                ->expected(1)
                ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
                ->allow_extra_args(false);
        }
    }
    const auto plain = std::find(words.begin() + 2, words.end(), "--");
    try {
        app.parse(std::vector(std::make_reverse_iterator(plain), words.rend() - 2));
    } catch (const CLI::CallForHelp&) {
        return {};
    } catch (const CLI::ParseError& error) {
        fail("{}; see \"bitrender {} --help\"", error.what(), command.name);
    }

    // Operands are taken as CLI11's leftovers, since it would read a file called "[a,b]" as a list.
    CommandLine command_line{.words = words, .operands = app.remaining()};
    for (const std::string& word : command_line.operands) {
        if (word.starts_with('-') && word != "-") refuse_flag(command, word);
    }
    command_line.operands.insert(command_line.operands.end(), std::min(plain + 1, words.end()), words.end());
    for (const Flag& flag : command.flags()) {
        const std::vector<std::string>& values = app.get_option("--" + flag.name)->results();
        if (values.size() > 1 && !flag.repeats && !flag.value.empty())
            fail("--{} is given twice; remove one", flag.name);
        if (std::ranges::count(values, "") > 0) fail("--{} is empty; give it a {}", flag.name, flag.value);
        if (!values.empty()) command_line.flags[flag.name] = values;
    }
    const std::string usage = fmt::format("the usage is: bitrender {} {}", command.name, command.operands);
    if (command_line.operands.size() < command.fewest_operands) fail("something is missing; {}", usage);
    if (command_line.operands.size() > command.most_operands)
        fail("\"{}\" is one too many; {}", command_line.operands[command.most_operands], usage);
    return command_line;
}

}  // namespace bitrender::cli
