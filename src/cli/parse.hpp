#pragma once

#include "cli/command.hpp"

namespace bitrender::cli {

/// `words` is the whole command line, with the command's name second. Returns nothing if it asks for --help.
std::optional<CommandLine> parse(const Command& command, const std::vector<std::string>& words);

}  // namespace bitrender::cli
