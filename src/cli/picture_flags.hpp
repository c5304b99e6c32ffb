// The flags that shape a spectrogram.
#pragma once

#include <bitrender/render.hpp>
#include "cli/command.hpp"

namespace bitrender::cli {

/// The command's own flags that ask for pictures, followed by those that shape them.
FlagGroup picture_flags(const Flags& own);
/// --spectrogram-of, for commands that run a graph.
Flag picture_node_flag();
/// --waveform FILE, for commands that draw one sound.
Flag waveform_flag();
/// If no spectrogram is wanted, it refuses the flags that shape one.
PictureOptions picture_options(const CommandLine& command_line, bool is_wanted);

}  // namespace bitrender::cli
