#include "cli/help.hpp"

#include <fmt/core.h>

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

}  // namespace

std::string overview() {
    std::string text = fmt::format("bitrender: {}\n\nUsage: bitrender COMMAND ...\n\n", tagline);
    for (const Command& command : commands())
        text += fmt::format("  {:<9}{}\n", command.name, command.summary);
    return text + fmt::format(
                      "\nTo begin:\n  bitrender render triangles -o triangles.wav --spectrogram "
                      "triangles.png\n  bitrender convert song.wav -o song.dsf\n\n"
                      "\"bitrender COMMAND --help\" lists a command's flags, and --version the "
                      "version.\nExit status: {}.\n",
                      exit_statuses);
}

std::string usage_of(const Flag& flag) {
    return fmt::format("{}--{}{}{}", flag.letter != 0 ? fmt::format("-{}, ", flag.letter) : "", flag.name,
                       flag.value.empty() ? "" : " ", flag.value);
}

std::string help_of(const Command& command) {
    std::string text =
        fmt::format("{}.\n\nUsage: bitrender {} {}\n\n", command.summary, command.name, command.operands);
    for (const Flag& flag : command.flags)
        text += fmt::format("  {:<{}}{}\n", usage_of(flag), indent - 2,
                            wrapped(flag.help + (flag.repeats ? " (may be repeated)" : "")));
    return text;
}

}  // namespace bitrender::cli
