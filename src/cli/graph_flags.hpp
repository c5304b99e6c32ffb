// The flags that change a graph without editing its file.
#pragma once

#include <bitrender/graph.hpp>
#include "cli/command.hpp"

namespace bitrender::cli {

FlagGroup graph_flags();
Overrides overrides_of(const CommandLine& command_line);

/// For completion.
std::vector<std::string> preset_names();

}  // namespace bitrender::cli
