// Flags that several commands have, each set with what reads it.
#pragma once

#include <bitrender/convert.hpp>

#include "cli/command.hpp"

namespace bitrender::cli {

Flag json_flag();
Flag force_flag();
Flag strict_flag();

Flags run_flags();
RunOptions run_options(const CommandLine& command_line);

Flags output_flags();
OutputOptions output_options(const CommandLine& command_line);
/// Refuses to pour sound onto a terminal.
void require_no_terminal(const std::string& output, const OutputOptions& options);

/// Turns /dev/stdin and its kin into "-". A link keeps its name if that has an extension to tell its format.
std::string dash_for_standard_input(const std::string& input);

Flags input_flags();
InputOptions input_options(const CommandLine& command_line);

Flags stretch_flags();
/// With the input, and the stretch of it.
ConvertOptions source_options(const CommandLine& command_line);

Flags graph_flags();
Overrides overrides_of(const CommandLine& command_line);

Flags picture_flags();
Flag picture_node_flag();
/// Refuses them all if `is_wanted` is false.
PictureOptions picture_options(const CommandLine& command_line, bool is_wanted);

std::vector<std::string> preset_names();

}  // namespace bitrender::cli
