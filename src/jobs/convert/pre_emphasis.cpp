#include "jobs/convert/pre_emphasis.hpp"

#include <algorithm>
#include <sstream>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "jobs/convert/track_tags.hpp"
#include "jobs/convert/tracks.hpp"

namespace bitrender {
namespace {

constexpr const char* sheet_tag = "CUESHEET";

/// The text of a cue sheet, taken apart into its PRE flags and all the rest.
struct SheetFlags {
    std::vector<bool> of_audio_tracks;
    std::string other_text;
};

SheetFlags take_flags(const std::string& sheet) {
    SheetFlags flags;
    std::istringstream lines{sheet};
    for (std::string line; std::getline(lines, line);) {
        const std::string lowered = lower(line);
        const std::string_view command = trim(lowered);
        if (command.starts_with("track") && command.ends_with("audio"))
            flags.of_audio_tracks.push_back(false);
        const size_t pre = lowered.find("pre");
        if (command.starts_with("flags") && pre != std::string::npos && !flags.of_audio_tracks.empty()) {
            flags.of_audio_tracks.back() = true;
            line.erase(pre - 1, 4);
            if (same_name(trim(line), "flags")) continue;
        }
        flags.other_text += lines.eof() ? line : line + '\n';
    }
    return flags;
}

/// One flag for each track that a file's tags list, or else one for the whole file.
std::vector<bool> flags_in(const Tags& tags) {
    std::vector<bool> in_sheet = take_flags(tags.first(sheet_tag)).of_audio_tracks;
    if (std::ranges::count(in_sheet, true) > 0) return in_sheet;
    std::vector<bool> in_block;
    if (tags.timeline.cue_block) {
        for (const CueBlock::Track& track : tags.timeline.cue_block->tracks)
            if (track.is_audio) in_block.push_back(track.has_pre_emphasis);
    }
    if (std::ranges::count(in_block, true) > 0) return in_block;
    return {has_pre_emphasis(tags)};
}

void clear_flags(Tags& tags) {
    std::erase_if(tags.fields, [](const auto& field) { return field.first.ends_with(pre_emphasis_tag); });
    if (const auto sheets = tags.fields.find(sheet_tag); sheets != tags.fields.end()) {
        for (std::string& sheet : sheets->second) sheet = take_flags(sheet).other_text;
    }
    if (!tags.timeline.cue_block) return;
    for (CueBlock::Track& track : tags.timeline.cue_block->tracks) track.has_pre_emphasis = false;
}

}  // namespace

bool needs_deemphasis(std::optional<DeemphasisMode> mode, const Conversion& conversion,
                      const JoinedReader& reader) {
    if (mode != DeemphasisMode::flagged) return mode.has_value();
    std::set<bool> found;
    const auto look_at = [&](const Tags& tags) {
        for (const bool flag : flags_in(tags)) found.insert(flag);
    };
    if (conversion.cue) {
        Notices notices;  // recording gives them again
        for (const Track& track : tracks_of(conversion, reader, notices))
            if (track.tags) look_at(track.tags());
    } else {
        for (size_t file = 0; file < reader.files(); ++file) {
            const auto in_sheet = conversion.emphasis_in_sheets.find(file);
            if (in_sheet == conversion.emphasis_in_sheets.end()) {
                look_at(tags_of_file(reader, file));
            } else {
                found.insert(in_sheet->second.begin(), in_sheet->second.end());
            }
        }
    }
    if (found.size() > 1)
        fail(
            "{}: only some of the tracks have pre-emphasis, and they are converted as one stream; split an "
            "image without --deemphasis first, and convert separate tracks without --gapless or --join",
            conversion.inputs[0]);
    return found.contains(true);
}

void warn_of_mixed_pre_emphasis(const Conversion& conversion, const JoinedReader& reader, Notices& notices) {
    if (conversion.cue || conversion.outputs.size() > 1 || reader.files() == 1) return;
    std::set<bool> found;
    for (size_t file = 0; file < reader.files(); ++file)
        found.insert(has_pre_emphasis(tags_of_file(reader, file)));
    if (found.size() > 1)
        notices.warn(
            "only some of the joined files have pre-emphasis, and no tag can say which; convert them apart");
}

void clear_pre_emphasis(std::vector<Track>& tracks) {
    for (Track& track : tracks) {
        if (!track.tags) continue;
        track.tags = [source_tags = track.tags] {
            Tags tags = source_tags();
            clear_flags(tags);
            return tags;
        };
    }
}

}  // namespace bitrender
