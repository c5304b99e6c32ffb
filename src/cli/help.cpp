#include "cli/help.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace bitrender::cli {
namespace {

constexpr size_t indent = 26, line_width = 100;

std::string wrapped(const std::string& text) {
    std::string result;
    size_t column = indent;
    for (const std::string& word : split(text, ' ')) {
        if (column + word.size() >= line_width) {
            result += "\n" + std::string(indent, ' ');
            column = indent;
        }
        result += " " + word;
        column += 1 + word.size();
    }
    return result;
}

std::string examples_section(const std::vector<Example>& examples) {
    std::string text = "Examples:\n";
    for (const Example& example : examples)
        text += fmt::format("  # {}\n  bitrender {}\n", example.purpose, example.words);
    return text;
}

}  // namespace

std::string overview() {
    std::string text = fmt::format("bitrender: {}\n\nUsage: bitrender COMMAND ...\n\n", tagline);
    text += examples_section({{"Render a built-in graph, with a picture of it",
                               "render triangles -o triangles.wav --spectrogram triangles.png"},
                              {"Convert PCM to DSD", "convert song.wav -o song.dsf"}});
    text += "\nCommands:\n";
    for (const Command& command : commands())
        text += fmt::format("  {:<9}{}\n", command.name, command.summary);
    text +=
        "\n\"bitrender COMMAND --help\" lists a command's flags. \"bitrender --version\" prints the "
        "version.\n";
    return text + fmt::format("Exit status: {}.\n", exit_statuses);
}

std::string help_of(const Flag& flag) {
    return flag.help + (flag.repeats ? " (may be repeated)" : "");
}

std::string usage_of(const Flag& flag) {
    return fmt::format("{}--{}{}{}", flag.letter != 0 ? fmt::format("-{}, ", flag.letter) : "", flag.name,
                       flag.value.empty() ? "" : " ", flag.value);
}

std::string help_of(const Command& command) {
    std::string text =
        fmt::format("{}.\n\nUsage: bitrender {} {}\n\n", command.summary, command.name, command.operands);
    text += examples_section(command.examples);
    for (const FlagGroup& group : command.flag_groups) {
        text += fmt::format("\n{}:\n", group.heading);
        for (const Flag& flag : group.flags)
            text += fmt::format("  {:<{}}{}\n", usage_of(flag), indent - 2, wrapped(help_of(flag)));
    }
    return text;
}

}  // namespace bitrender::cli
