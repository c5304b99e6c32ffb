#pragma once

#include "io/cue/cue_sheet.hpp"

namespace bitrender {

/// The path of each file that a sheet names. A sheet often still names the WAV that was later packed into
/// FLAC, or a path on another machine, in another letter case or Unicode form; a note says what was taken.
/// Throws if one is missing, or could be either of two.
std::vector<std::string> find_files_of(const CueSheet& sheet, const std::string& sheet_path,
                                       Notices& notices);

}  // namespace bitrender
