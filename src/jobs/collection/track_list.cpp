#include "jobs/collection/track_list.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr unsigned highest_track = 999;

void add_track(CueSheet& sheet, unsigned number, Duration start, Tags tags) {
    const Position place = start.at(sheet.clock);
    if (!sheet.tracks.empty() && place <= sheet.tracks.back().frame) return;
    tags.fill_in("TRACKNUMBER", std::to_string(number));
    sheet.tracks.push_back({.number = number, .file = 0, .frame = place, .tags = std::move(tags)});
}

std::optional<CueSheet> with_totals(CueSheet sheet) {
    if (sheet.tracks.empty()) return {};
    if (sheet.tracks.back().number != sheet.tracks.size()) return sheet;  // it is only a part of a disc
    for (CueSheet::Track& track : sheet.tracks)
        track.tags.fill_in("TRACKTOTAL", std::to_string(sheet.tracks.size()));
    return sheet;
}

std::optional<CueSheet> tracks_of_block(const CueBlock& block, Rate rate) {
    CueSheet sheet{.clock = rate};
    for (const CueBlock::Track& track : block.tracks) {
        const auto first = std::ranges::find(track.indices, 1U, &CueBlock::Index::number);
        const Duration start = (first != track.indices.end() ? *first : track.indices.front()).start;
        if (track.is_audio) {
            Tags tags;
            tags.fill_in("BARCODE", block.catalogue_number);
            add_track(sheet, track.number, start, tags);
        } else if (!sheet.tracks.empty()) {
            sheet.trailing_data.push_back({.file = 0, .frame = start.at(rate)});
            break;
        }
    }
    return with_totals(sheet);
}

std::optional<CueSheet> tracks_of_markers(std::vector<Marker> markers, Rate rate) {
    std::ranges::stable_sort(markers, std::less{}, &Marker::start);
    CueSheet sheet{.clock = rate};
    for (const Marker& marker : markers) {
        if (marker.role != Marker::Role::track_start || sheet.tracks.size() == highest_track) continue;
        Tags tags;
        tags.fill_in("TITLE", marker.name);
        add_track(sheet, sheet.tracks.size() + 1, marker.start, tags);
    }
    return with_totals(sheet);
}

unsigned track_number(std::string_view text, const std::string& list) {
    text = trim(text);
    const bool is_number = !text.empty() && text.size() <= 3 && std::ranges::all_of(text, is_digit);
    const unsigned number = is_number ? std::stoi(std::string{text}) : 0;
    if (number == 0)
        fail("--tracks {}: list numbers from 1 to {} and ranges, such as 1,3..5", list, highest_track);
    return number;
}

}  // namespace

CueSheet tracks_of_area(const sacd::Area& area) {
    CueSheet sheet;
    for (const sacd::Track& track : area.tracks)
        add_track(sheet, track.number, {track.start - area.tracks[0].start, sacd::frames_per_second},
                  track.tags);
    return sheet;
}

std::optional<CueSheet> tracks_inside(const SoundInfo& info, const std::string& name, Notices& notices) {
    const std::string text = info.tags.first("CUESHEET");
    if (!text.empty()) return CueSheet::parse(text, "", name, notices);
    if (info.tags.timeline.cue_block) return tracks_of_block(*info.tags.timeline.cue_block, info.signal.rate);
    return tracks_of_markers(info.tags.timeline.markers, info.signal.rate);
}

bool splits_anything(const CueSheet& sheet) {
    return std::ranges::adjacent_find(sheet.tracks, {}, &CueSheet::Track::file) != sheet.tracks.end();
}

std::vector<unsigned> parse_track_numbers(const std::string& list) {
    std::set<unsigned> numbers;
    for (const std::string& item : split(list, ',')) {
        const std::vector<std::string> ends = split(replace_all(item, "..", "-"), '-');
        const unsigned first = track_number(ends.size() <= 2 ? ends.front() : "", list);
        const unsigned last = track_number(ends.back(), list);
        if (last < first) fail("--tracks {}: a range must rise, as in 3..5", list);
        for (unsigned number = first; number <= last; ++number) numbers.insert(number);
    }
    return {numbers.begin(), numbers.end()};
}

}  // namespace bitrender
