#include "jobs/collection/sheet_flags.hpp"

#include <algorithm>

#include "io/file/paths.hpp"
#include "jobs/convert/track_tags.hpp"

namespace bitrender {

EmphasisInSheets::EmphasisInSheets(const std::vector<FoundSheet>& sheets) {
    for (const FoundSheet& found : sheets) {
        const Image& image = found.image;
        if (!flags_pre_emphasis(image.sheet) || image.inputs.empty()) continue;
        std::map<std::string, std::vector<bool>> flags;
        for (const CueSheet::Track& track : image.sheet.tracks)
            flags[canonical_path(image.inputs[track.file])].push_back(has_pre_emphasis(track.tags));
        of_file_.merge(flags);  // the first sheet for a file stands
    }
}

void EmphasisInSheets::apply_to(Conversion& conversion) const {
    if (conversion.cue) return;
    for (size_t file = 0; file < conversion.inputs.size(); ++file) {
        const auto found = of_file_.find(canonical_path(conversion.inputs[file]));
        if (found != of_file_.end() && std::ranges::count(found->second, true) > 0)
            conversion.emphasis_in_sheets[file] = found->second;
    }
}

bool flags_pre_emphasis(const CueSheet& sheet) {
    return std::ranges::any_of(sheet.tracks, has_pre_emphasis, &CueSheet::Track::tags);
}

}  // namespace bitrender
