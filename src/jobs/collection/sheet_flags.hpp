#pragma once

#include "jobs/collection/sheet_search.hpp"

namespace bitrender {

/// The pre-emphasis that cue sheets state of files which they do not split.
class EmphasisInSheets {
public:
    explicit EmphasisInSheets(const std::vector<FoundSheet>& sheets);

    /// Sets the conversion's `emphasis_in_sheets`.
    void apply_to(Conversion& conversion) const;

private:
    std::map<std::string, std::vector<bool>> of_file_;  // by canonical path, for each track that starts there
};

bool flags_pre_emphasis(const CueSheet& sheet);

}  // namespace bitrender
