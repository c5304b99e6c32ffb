// The flags of "convert" that say what becomes of albums, images and the other files of a collection.
#pragma once

#include "cli/command.hpp"
#include "jobs/collection/folder_plan.hpp"

namespace bitrender::cli {

FlagGroup album_flags();
/// They have an effect only on a folder of inputs.
FlagGroup folder_flags();

/// All that the command line of "convert" asks for.
FolderOptions folder_options(const CommandLine& command_line);

}  // namespace bitrender::cli
