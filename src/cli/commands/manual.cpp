// The man page and the shells' completions, made from the declarations of the commands and the nodes.
#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"

namespace bitrender::cli {
namespace {

std::string roff(std::string_view text) {
    return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string man_section(const Command& command) {
    std::string section =
        fmt::format(".SS {}\n{}.\n.PP\n\\fIExamples\\fR\n", command.name, roff(command.summary));
    for (const Example& example : command.examples)
        section +=
            fmt::format(".TP\n\\fBbitrender {}\\fR\n{}.\n", roff(example.words), roff(example.purpose));
    for (const FlagGroup& group : command.flag_groups) {
        section += fmt::format(".PP\n\\fI{}\\fR\n", roff(group.heading));
        for (const Flag& flag : group.flags)
            section += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(usage_of(flag)), roff(help_of(flag)));
    }
    return section;
}

std::string man_page() {
    std::string page =
        fmt::format(".TH BITRENDER 1 \"\" \"bitrender {}\"\n.SH NAME\nbitrender \\- {}\n.SH SYNOPSIS\n.nf\n",
                    version(), tagline);
    for (const Command& command : commands())
        page += fmt::format("\\fBbitrender {}\\fR {}\n", command.name, roff(command.operands));
    page += ".fi\n.SH COMMANDS\n.ad l\n";
    for (const Command& command : commands()) page += man_section(command);
    page += ".SH NODES\n\\fBbitrender nodes\\fR TYPE lists the parameters of each.\n";
    for (const NodeType& type : builtin_nodes().types())
        page += fmt::format(".TP\n\\fB{}\\fR\n{}.\n", type.name, roff(type.summary));
    return page + fmt::format(
                      ".SH EXIT STATUS\n{}.\n.SH ENVIRONMENT\n.TP\n\\fBTMPDIR\\fR\nThe folder for temporary "
                      "copies of "
                      "piped sound, which some formats need in order to seek.\n",
                      exit_statuses);
}

std::string bash_completion() {
    std::vector<std::string> names;
    std::string cases;
    for (const Command& command : commands()) {
        names.push_back(command.name);
        std::string flags = "--help";
        for (const Flag& flag : command.flags()) {
            flags += " --" + flag.name;
            if (!flag.value.empty() && !flag.takes_path())
                cases += fmt::format("        {}:--{}) words='{}' files= ;;\n", command.name, flag.name,
                                     join(flag.choices, " "));
        }
        cases += fmt::format("        {}:*) if [[ $word == -* ]]; then words='{}'; else words='{}'; fi ;;\n",
                             command.name, flags, join(command.operand_words, " "));
    }
    return fmt::format(R"script(# shellcheck shell=bash
_bitrender() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} words='' files=yes
    # Bash makes three words of --flag=value.
    if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=${{COMP_WORDS[COMP_CWORD - 2]}}; fi
    case ${{COMP_WORDS[1]}}:$before in
{}    esac
    if ((COMP_CWORD == 1)); then words='{} --help --version' files=; fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; [[ -z $files ]] || compgen -f -- "$word")
}}
complete -o filenames -F _bitrender bitrender
)script",
                       cases, join(names, " "));
}

std::string zsh_completion() {
    const auto plain = [](const std::string& text) {
        return replace_all(replace_all(replace_all(text, "[", "\\["), "]", "\\]"), ":", "\\:");
    };
    std::string names;
    std::string cases;
    for (const Command& command : commands()) {
        names += "        " + shell_quoted(command.name + ":" + command.summary) + "\n";
        cases += fmt::format("    {}) _arguments -S", command.name);
        for (const Flag& flag : command.flags()) {
            std::string action = " ";
            if (!flag.choices.empty()) action = "(" + join(flag.choices, " ") + ")";
            if (flag.takes_path()) action = "_files";
            const std::string rest = "[" + plain(flag.help) + "]" +
                                     (flag.value.empty() ? "" : ":" + plain(flag.value) + ":" + action);
            const char* equals = flag.value.empty() ? "" : "=";  // the value may follow a space or this
            cases +=
                " \\\n        " + shell_quoted((flag.repeats ? "*--" : "--") + flag.name + equals + rest);
            if (flag.letter != 0) cases += " " + shell_quoted(std::string{'-', flag.letter} + rest);
        }
        cases += fmt::format(" \\\n        '*:operand:{{compadd -- {}; _files}}' ;;\n",
                             join(command.operand_words, " "));
    }
    return fmt::format(
        "#compdef bitrender\nif ((CURRENT == 2)); then\n    local -a names=(\n{}    )\n    _describe command "
        "names\n    return\nfi\n"
        "shift words\n((CURRENT--))\ncase $words[1] in\n{}esac\n",
        names, cases);
}

std::string fish_completion() {
    const auto quoted = [](const std::string& text) {
        return "'" + replace_all(replace_all(text, "\\", "\\\\"), "'", "\\'") + "'";
    };
    std::string text;
    for (const Command& command : commands()) {
        const std::string within =
            fmt::format("complete -c bitrender -n '__fish_seen_subcommand_from {}'", command.name);
        text += fmt::format("complete -c bitrender -n __fish_use_subcommand -f -a {} -d {}\n", command.name,
                            quoted(command.summary));
        if (!command.operand_words.empty())
            text += fmt::format("{} -a {}\n", within, quoted(join(command.operand_words, " ")));
        for (const Flag& flag : command.flags()) {
            std::string value;
            if (flag.takes_path()) {
                value = " -r";
            } else if (!flag.value.empty()) {
                value = " -x -a " + quoted(join(flag.choices, " "));
            }
            text += fmt::format("{} -l {}{}{} -d {}\n", within, flag.name,
                                flag.letter != 0 ? fmt::format(" -s {}", flag.letter) : "", value,
                                quoted(flag.help));
        }
    }
    return text;
}

ExitStatus run(const CommandLine& command_line) {
    const std::string& kind = command_line.operands[0];
    if (kind == "man") return print(man_page());
    if (kind == "bash") return print(bash_completion());
    if (kind == "zsh") return print(zsh_completion());
    if (kind == "fish") return print(fish_completion());
    fail("there is no manual \"{}\"; choose man, bash, zsh or fish", kind);
}

}  // namespace

Command manual_command() {
    return {.name = "manual",
            .operands = "man|bash|zsh|fish",
            .fewest_operands = 1,
            .most_operands = 1,
            .summary = "Print the man page, or a shell's completions",
            .examples = {{"Save the man page", "manual man > bitrender.1"},
                         {"Save the completions for Bash to load", "manual bash > bitrender.bash"}},
            .run = run,
            .operand_words = {"man", "bash", "zsh", "fish"}};
}

}  // namespace bitrender::cli
