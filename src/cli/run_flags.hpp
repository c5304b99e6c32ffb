// The flags for how a command runs and reports. None of them changes the sound.
#pragma once

#include <bitrender/render.hpp>
#include "cli/command.hpp"

namespace bitrender::cli {

Flag json_flag();
/// --force and --strict, for commands that write sound.
FlagGroup safety_flags();

FlagGroup run_flags();
RunOptions run_options(const CommandLine& command_line);

}  // namespace bitrender::cli
