// The flags that describe a sound file to be written.
#pragma once

#include <bitrender/render.hpp>
#include "cli/command.hpp"

namespace bitrender::cli {

/// The format, the rate, the depth and the level.
FlagGroup output_flags();
FlagGroup one_bit_flags();
FlagGroup tag_flags();
/// What only a conversion does to its sound: rate bounds, downmix, de-emphasis and verifying.
FlagGroup conversion_flags();
/// Reads all four groups.
OutputOptions output_options(const CommandLine& command_line);

/// Refuses to write binary sound to a terminal.
void require_no_terminal(const std::string& output, const OutputOptions& options);

/// The choices that completion offers, for input as well as output.
std::vector<std::string> depth_names();
std::vector<std::string> layout_names();
std::vector<std::string> bit_order_names();

}  // namespace bitrender::cli
