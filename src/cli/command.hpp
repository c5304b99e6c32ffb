// The one declaration of a subcommand. Parsing, --help, the man page and the completions all read it.
#pragma once

#include <bitrender/params.hpp>
#include <functional>
#include <map>

namespace bitrender::cli {

enum ExitStatus { done = 0, differs_or_partly_failed = 1, failed = 2 };

struct Flag {
    std::string name;                  ///< without its dashes
    std::string value;                 ///< the name of its value in --help, such as FILE; empty for a switch
    std::string help;                  ///< a phrase that makes sense on its own
    std::vector<std::string> choices;  ///< offered by completion
    bool repeats = false;
    char letter = 0;

    bool takes_path() const { return value == "FILE" || value == "DIR" || value == "PATH"; }
};
using Flags = std::vector<Flag>;

Flags operator+(Flags first, const Flags& second);

/// The flags that --help and the man page list under one heading.
struct FlagGroup {
    std::string heading;
    Flags flags;
};

struct Example {
    std::string purpose;
    std::string words;  ///< what follows "bitrender" on the command line
};

/// What the user typed. Its readers return nothing for a flag that was not given, and throw an Error that
/// names the flag for a bad value.
struct CommandLine {
    std::vector<std::string> words;  ///< the whole command line
    std::vector<std::string> operands;
    std::map<std::string, std::vector<std::string>> flags;

    bool has(const std::string& flag) const { return flags.contains(flag); }
    std::vector<std::string> all(const std::string& flag) const;
    /// Empty if it was not given.
    std::string text(const std::string& flag) const;
    std::optional<double> real(const std::string& flag, Range range) const;
    std::optional<uint64_t> whole(const std::string& flag, Range range) const;
    std::optional<double> hertz(const std::string& flag) const;
    std::optional<Rate> rate(const std::string& flag) const;
    /// Seconds, or MM:SS, or HH:MM:SS.
    std::optional<double> seconds(const std::string& flag) const;

    /// Throws if any of these flags was given. `reason` completes "--flag has no effect ...".
    void refuse(const Flags& refused, std::string_view reason) const;
};

struct Command {
    std::string name;
    std::string operands;  ///< as the usage line shows them
    size_t fewest_operands = 0, most_operands = 0;
    std::string summary;
    std::vector<Example> examples;
    std::vector<FlagGroup> flag_groups;
    std::function<ExitStatus(const CommandLine&)> run;
    std::vector<std::string> operand_words;  ///< what completion offers as operands, besides files

    /// The flags of all the groups.
    Flags flags() const;
};

const std::vector<Command>& commands();

Command render_command();
Command convert_command();
Command batch_command();
Command info_command();
Command analyze_command();
Command compare_command();
Command golden_command();
Command check_command();
Command nodes_command();
Command presets_command();
Command schema_command();
Command manual_command();

}  // namespace bitrender::cli
