// The files of a collection that are not sound: which are worth copying, and which is a folder's cover.
#pragma once

#include <set>

#include "jobs/collection/sheet_search.hpp"

namespace bitrender {

/// All of `others` but disc images, videos, WavPack's correction files, and the cue sheets that would not be
/// true of the outputs. `outputs` are the names of the sound files that the output folder will hold. A note
/// names the rest.
std::vector<Source> extras_worth_copying(const std::vector<Source>& others,
                                         const std::vector<FoundSheet>& sheets,
                                         const std::set<std::string>& outputs, bool undoes_emphasis,
                                         Notices& notices);

/// The picture named cover, folder or front that lies in a folder, in any letter case. Empty if there is
/// none.
std::string cover_in(const std::string& folder);

}  // namespace bitrender
