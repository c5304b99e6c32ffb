// Finds the cue sheets that lie among a collection's files, and what they are for.
#pragma once

#include "jobs/collection/image.hpp"
#include "jobs/collection/sources.hpp"

namespace bitrender {

struct FoundSheet {
    Source source;
    Image image;
};

/// The .cue files among `others` that can be read, and whose files are there. The best come first: those with
/// titles, with no letters lost, in Unicode, and that name their files exactly. `on_unusable` hears of each
/// that might have split something, but cannot.
std::vector<FoundSheet> find_sheets(const std::vector<Source>& others, const std::string& encoding,
                                    const std::function<void(const std::string& reason)>& on_unusable);

/// The .cue files that lie beside a file.
std::vector<Source> sheets_beside(const std::string& path);

}  // namespace bitrender
