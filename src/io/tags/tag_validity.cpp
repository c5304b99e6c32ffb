#include "io/tags/tag_validity.hpp"

#include <algorithm>

namespace bitrender {
namespace {

using enum SoundChange;

struct Rule {
    std::vector<SoundChange> untrue_after;
    /// Of fields, ID3 frames and chunks. A last * stands for any ending.
    std::vector<std::string_view> names;
};

const std::vector<Rule>& rules() {
    static const std::vector<Rule> table{
        // The layout of the source's own bytes.
        {{coding}, {"ITUNSMPB", "COMMENT:ITUNSMPB", "MP3GAIN_*", "MLLT", "ASPI", "SEEK"}},
        // The loudness of a whole album, and of one track.
        {{level}, {"REPLAYGAIN_*", "R128_ALBUM_GAIN"}},
        {{level, extent},
         {"REPLAYGAIN_TRACK_*", "R128_TRACK_GAIN", "ITUNNORM", "COMMENT:ITUNNORM", "BWF_LOUDNESS_*",
          "BWF_MAX_*", "RVA2", "RGAD"}},
        // Checksums of the very samples.
        {{level, rate, precision, extent}, {"ACCURATERIP*", "CTDB*", "MD5"}},
        // Places counted in samples, where they could not be moved.
        {{rate, extent},
         {"LOOPSTART", "LOOPLENGTH", "LOOPEND", "BWF_TIME_REFERENCE", "iXML", "axml", "cart"}},
        // Places counted in seconds, and what identifies a recording as a whole.
        {{extent},
         {"CUESHEET", "CUE_TRACK*", "CHAPTER0*", "CHAPTER1*", "LENGTH", "SYLT", "ETCO", "POSS", "acid",
          "DYNAMIC RANGE", "ACOUSTID_*", "MUSICIP_*", "FINGERPRINT", "MUSICBRAINZ_TRACKID",
          "MUSICBRAINZ_RELEASETRACKID", "MUSICBRAINZ_TRMID", "BWF_UMID"}},
        // What belongs to one track, and would be the same on all.
        {{split},
         {"TITLE", "TITLESORT", "ISRC", "LYRICS*", "UNSYNCEDLYRICS", "TRACK", "TRACKNUMBER", "TRACKTOTAL",
          "TOTALTRACKS"}},
    };
    return table;
}

bool matches(std::string_view pattern, std::string_view name) {
    if (pattern.ends_with('*')) return name.starts_with(pattern.substr(0, pattern.size() - 1));
    return name == pattern;
}

bool is_untrue(std::string_view name, SoundChange change) {
    return std::ranges::any_of(rules(), [&](const Rule& rule) {
        return std::ranges::count(rule.untrue_after, change) > 0 &&
               std::ranges::any_of(rule.names,
                                   [&](std::string_view pattern) { return matches(pattern, name); });
    });
}

}  // namespace

void drop_outdated(Tags& tags, SoundChange change) {
    if (change == split) drop_outdated(tags, extent);
    const auto is_stale_field = [&](const auto& field) { return is_untrue(field.first, change); };
    const auto is_stale_item = [&](const OpaqueItem& item) { return is_untrue(item.id, change); };
    for (const auto& field : tags.fields) {
        if (is_stale_field(field)) tags.outdated.push_back(field.first);
    }
    for (const OpaqueItem& item : tags.opaque) {
        if (is_stale_item(item)) tags.outdated.push_back(item.name());
    }
    std::erase_if(tags.fields, is_stale_field);
    std::erase_if(tags.opaque, is_stale_item);
}

}  // namespace bitrender
