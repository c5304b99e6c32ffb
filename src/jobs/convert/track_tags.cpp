#include "jobs/convert/track_tags.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/sacd/contents.hpp"
#include "io/tags/tag_validity.hpp"
#include "io/tags/timeline_fields.hpp"

namespace bitrender {
namespace {

void add_outdated(Tags& tags, const std::vector<std::string>& names) {
    tags.outdated.insert(tags.outdated.end(), names.begin(), names.end());
}

/// Encoders' padding blurs where a lossy file ends.
void forget_end_of_last_chapter(Timeline& timeline, std::optional<Duration> length) {
    constexpr double blur_seconds = 0.1;
    for (Marker& marker : timeline.markers) {
        if (marker.is_chapter && marker.end &&
            (!length || marker.end->seconds() > length->seconds() - blur_seconds))
            marker.end.reset();
    }
}

/// Keeps what a later file agrees on, and moves its places to where it starts.
void join_tags(Tags& tags, Tags later, Position start, Rate rate) {
    tags.timeline.append(later.timeline, start, rate);
    later.timeline.markers.clear();
    later.timeline.loops.clear();
    later.timeline.time_of_day.reset();  // that of the first file holds
    if (later.timeline.root_key == tags.timeline.root_key) later.timeline.root_key.reset();
    for (const auto& [name, values] : Tags::Fields{tags.fields}) {
        const auto other = later.fields.extract(name);
        if (other && other.mapped() == values) continue;
        tags.fields.erase(name);
        tags.outdated.push_back(name);
    }
    std::erase_if(later.pictures,
                  [&](const Artwork& picture) { return std::ranges::count(tags.pictures, picture) > 0; });
    std::erase_if(later.opaque,
                  [&](const OpaqueItem& item) { return std::ranges::count(tags.opaque, item) > 0; });
    for (const Artwork& picture : std::exchange(later.pictures, {}))
        tags.outdated.push_back(picture.name() + " of a later file");
    for (const std::string& name : std::exchange(later.unread, {})) tags.unread.push_back(name);
    add_outdated(tags, later.names());
}

/// foobar2000 keeps the tags of an image's tracks as CUE_TRACK01_NAME.
Tags::Fields take_fields_of_track(Tags& image, unsigned number) {
    const std::string own_prefix = fmt::format("CUE_TRACK{:02}_", number);
    Tags::Fields own;
    for (const auto& [name, values] : image.fields) {
        if (name.starts_with(own_prefix)) own[name.substr(own_prefix.size())] = values;
    }
    std::erase_if(image.fields, [](const auto& field) { return field.first.starts_with("CUE_TRACK"); });
    return own;
}

/// What FLAC's own table of contents says of a track.
void add_from_cue_block(const std::optional<CueBlock>& block, unsigned number, Tags& tags) {
    if (!block) return;
    const auto track = std::ranges::find(block->tracks, number, &CueBlock::Track::number);
    if (track == block->tracks.end()) return;
    tags.fill_in("ISRC", track->isrc);
    if (track->has_pre_emphasis) tags.fill_in(pre_emphasis_tag, "1");
}

/// Nothing if the file has no CUESHEET tag that can be read.
std::optional<CueSheet> sheet_inside(const Tags& tags) try {
    const std::string text = tags.first("CUESHEET");
    if (text.empty()) return {};
    Notices unheard;
    return CueSheet::parse(text, "", "", unheard);
} catch (const Error&) {
    return {};
}

/// What the image's own sheet says of a track, where another list splits it.
void add_from_sheet_inside(const std::optional<CueSheet>& sheet, unsigned number, Duration start,
                           Tags& tags) {
    if (!sheet) return;
    const auto track = std::ranges::find(sheet->tracks, number, &CueSheet::Track::number);
    if (track == sheet->tracks.end() || track->frame != start.at(sheet->clock)) {
        tags.outdated.emplace_back("CUESHEET");
        return;
    }
    tags.merge({.fields = track->tags.fields}, "the image's CUESHEET tag");
}

/// The fields of the list of tracks come first. Those of the image that they replace are named.
void put_first(Tags::Fields listed, Tags& tags) {
    Tags of_image{.fields = std::exchange(tags.fields, std::move(listed))};
    // A sheet has room only for the year.
    if (of_image.first("DATE").starts_with(tags.first("DATE"))) tags.fields.erase("DATE");
    if (tags.fields.contains("ARTIST") && of_image.first("ARTIST") == tags.first("ALBUMARTIST"))
        of_image.fields.erase("ARTIST");
    tags.merge(std::move(of_image), "the image's own tags");
}

}  // namespace

bool has_pre_emphasis(const Tags& tags) {
    const std::string value = lower(tags.first(pre_emphasis_tag));
    return !value.empty() && value != "0" && value != "no" && value != "false" && value != "off";
}

Tags tags_of_file(const JoinedReader& reader, size_t file) {
    Tags tags = reader.tags_of(file);
    fields_to_timeline(tags, reader.info().signal.rate);
    drop_outdated(tags, SoundChange::coding);
    forget_end_of_last_chapter(tags.timeline, reader.length_of(file));
    const std::optional<CueBlock>& block = tags.timeline.cue_block;
    if (block && std::ranges::all_of(block->tracks, &CueBlock::Track::has_pre_emphasis))
        tags.fill_in(pre_emphasis_tag, "1");
    const std::optional<CueSheet> sheet = sheet_inside(tags);
    const auto is_flagged = [](const CueSheet::Track& track) { return has_pre_emphasis(track.tags); };
    if (sheet && std::ranges::all_of(sheet->tracks, is_flagged)) tags.fill_in(pre_emphasis_tag, "1");
    return tags;
}

Tags tags_of_stream(const JoinedReader& reader) {
    Tags tags = tags_of_file(reader, 0);
    if (reader.files() == 1 && !reader.is_cut()) return tags;
    const Rate rate = reader.info().signal.rate;
    for (size_t file = 1; file < reader.files(); ++file)
        join_tags(tags, tags_of_file(reader, file), reader.start_of(file).samples, rate);
    drop_outdated(tags, SoundChange::extent);
    add_outdated(tags, tags.timeline.cut(reader.stretch_start(), reader.stretch_end(), rate));
    return tags;
}

Tags tags_of_cue_track(const JoinedReader& reader, const CueSheet::Track& track, Rate clock, Position start,
                       Position end) {
    Tags tags = tags_of_file(reader, track.file);
    Tags::Fields own = take_fields_of_track(tags, track.number);
    // The sheet and the block have done their work, and the markers of other tracks go to those.
    const std::optional<CueSheet> inner_sheet = sheet_inside(tags);
    if (tags.fields.erase("CUESHEET") > 0 && !inner_sheet) tags.outdated.emplace_back("CUESHEET");
    const std::optional<CueBlock> block = std::exchange(tags.timeline.cue_block, std::nullopt);
    std::erase_if(tags.timeline.markers, [](const Marker& marker) {
        return marker.role == Marker::Role::track_start || !marker.is_place_to_go();
    });
    std::erase(tags.unread, sacd::tags_of_single_tracks);
    tags.unread.insert(tags.unread.end(), track.tags.unread.begin(), track.tags.unread.end());
    const Position file_start = reader.start_of(track.file).samples;
    const auto in_file = [&](Position place) {
        if (place == UINT64_MAX) return place;
        return std::max(reader.stretch_start() + place, file_start) - file_start;
    };
    const Rate rate = reader.info().signal.rate;
    const Position first = in_file(start);
    for (const SampleLoop& loop : tags.timeline.loops) {
        if (loop.start.at(rate) < first && loop.end.at(rate) > first)
            tags.outdated.emplace_back("a loop across two tracks");
    }
    tags.timeline.cut(first, in_file(end), rate);
    drop_outdated(tags, SoundChange::split);

    own.insert(track.tags.fields.begin(), track.tags.fields.end());
    put_first(std::move(own), tags);
    add_from_sheet_inside(inner_sheet, track.number, {track.frame, clock}, tags);
    add_from_cue_block(block, track.number, tags);
    std::erase_if(tags.outdated, [&](const std::string& name) {
        return tags.fields.contains(name == "TOTALTRACKS" ? "TRACKTOTAL" : name);
    });
    return tags;
}

}  // namespace bitrender
