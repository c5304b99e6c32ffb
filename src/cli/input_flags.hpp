// The flags that describe a sound file to be read, and the part of it to use.
#pragma once

#include <bitrender/convert.hpp>
#include "cli/command.hpp"

namespace bitrender::cli {

/// Turns /dev/stdin, /dev/fd/0 and the like into "-". A link to one keeps its name if that has an extension,
/// which may tell the format.
std::string dash_for_standard_input(const std::string& input);

FlagGroup input_flags();
FlagGroup area_flags();
InputOptions input_options(const CommandLine& command_line);

FlagGroup stretch_flags();
/// Reads both groups, and leaves the output options empty.
ConvertOptions source_options(const CommandLine& command_line);

}  // namespace bitrender::cli
