#include "io/tags/timeline_fields.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr std::string_view chapter_prefix = "CHAPTER";
constexpr Rate nanoseconds = 1'000'000'000, cd_frames = 75;
constexpr size_t most_chapters = 999;

std::optional<Position> count_in(const Tags& tags, const std::string& name) {
    const std::optional<double> value = parse_real(tags.first(name));
    if (!value || *value < 0 || *value > 0x1p53 || *value != std::floor(*value) ||
        tags.fields.at(name).size() > 1)
        return {};
    return static_cast<Position>(*value);
}

/// From HH:MM:SS.mmm, with any number of decimals.
std::optional<Duration> parse_time(const std::string& text) {
    const std::vector<std::string> parts = split(text, ':');
    if (parts.size() != 3) return {};
    double seconds = 0;
    for (const std::string& part : parts) {
        const double value = parse_real(part).value_or(-1);
        if (value < 0) return {};
        seconds = 60 * seconds + value;
    }
    if (seconds > limits::seconds) return {};
    return Duration{static_cast<Position>(std::llround(seconds * nanoseconds)), nanoseconds};
}

/// Three decimals are the custom. More are given only where it takes them to find the sample again.
std::string format_time(Duration time) {
    const Position total = time.at(nanoseconds);
    const Position seconds = total / nanoseconds;
    std::string text = fmt::format("{:02}:{:02}:{:02}.{:09}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                                   total % nanoseconds);
    if (text.ends_with("000000")) text.resize(text.size() - 6);
    return text;
}

bool is_chapter_field(std::string_view name) {
    return name.starts_with(chapter_prefix) && name.size() > chapter_prefix.size() &&
           is_digit(name[chapter_prefix.size()]);
}

/// If the chapters have more than times and names, such as links, they all stay as they are.
void chapters_to_markers(Tags& tags) {
    std::vector<Marker> markers;
    for (const auto& [name, values] : tags.fields) {
        if (!is_chapter_field(name)) continue;
        if (values.size() != 1) return;
        if (name.ends_with("NAME") && tags.fields.contains(name.substr(0, name.size() - 4))) continue;
        const std::optional<Duration> start = parse_time(values[0]);
        if (!start || !is_digit(name.back())) return;
        markers.push_back({.start = *start, .name = tags.first(name + "NAME")});
    }
    std::erase_if(tags.fields, [](const auto& field) { return is_chapter_field(field.first); });
    tags.timeline.merge({.markers = std::move(markers)});
}

}  // namespace

void fields_to_timeline(Tags& tags, Rate rate) {
    chapters_to_markers(tags);
    const std::optional<Position> start = count_in(tags, "LOOPSTART");
    const std::optional<Position> length = count_in(tags, "LOOPLENGTH");
    if (start && length > 0U && tags.timeline.loops.empty()) {
        tags.timeline.loops.push_back({.start = {*start, rate}, .end = {*start + *length, rate}});
        tags.fields.erase("LOOPSTART");
        tags.fields.erase("LOOPLENGTH");
    }
    const std::optional<Position> time_of_day = count_in(tags, "BWF_TIME_REFERENCE");
    if (time_of_day && !tags.timeline.time_of_day) {
        tags.timeline.time_of_day = Duration{*time_of_day, rate};
        tags.fields.erase("BWF_TIME_REFERENCE");
    }
}

void timeline_to_fields(Tags& tags, Rate rate) {
    Timeline& timeline = tags.timeline;
    if (!timeline.loops.empty() && !tags.fields.contains("LOOPSTART") &&
        !tags.fields.contains("LOOPLENGTH")) {
        const SampleLoop loop = timeline.loops.front();
        if (loop.direction == SampleLoop::Direction::forward && loop.repeats == 0) {
            tags.add("LOOPSTART", std::to_string(loop.start.at(rate)));
            tags.add("LOOPLENGTH", std::to_string(loop.end.at(rate) - loop.start.at(rate)));
            timeline.loops.erase(timeline.loops.begin());
        }
    }
    if (timeline.time_of_day && !tags.fields.contains("BWF_TIME_REFERENCE")) {
        tags.add("BWF_TIME_REFERENCE", std::to_string(timeline.time_of_day->at(rate)));
        timeline.time_of_day.reset();
    }
    if (timeline.cue_block && !tags.fields.contains("CUESHEET")) {
        tags.add("CUESHEET", cue_sheet_of(*timeline.cue_block));
        timeline.cue_block.reset();
    }
}

void markers_to_chapters(Tags& tags) {
    if (std::ranges::any_of(tags.fields, [](const auto& field) { return is_chapter_field(field.first); }))
        return;
    std::vector<Marker> left;
    size_t chapters = 0;
    for (Marker& marker : tags.timeline.markers) {
        if (!marker.is_place_to_go() || chapters == most_chapters) {
            left.push_back(std::move(marker));
            continue;
        }
        const std::string name = fmt::format("{}{:03}", chapter_prefix, ++chapters);
        tags.add(name, format_time(marker.start));
        tags.add(name + "NAME", marker.name);
        if (marker.end) tags.unread.emplace_back("the ends of regions");
    }
    tags.timeline.markers = std::move(left);
}

std::string cue_sheet_of(const CueBlock& block) {
    std::string text;
    if (!block.catalogue_number.empty())
        text += fmt::format("CATALOG {}\n", printable(block.catalogue_number));
    text += "FILE \"CDImage.wav\" WAVE\n";
    for (const CueBlock::Track& track : block.tracks) {
        text += fmt::format("  TRACK {:02} {}\n", track.number, track.is_audio ? "AUDIO" : "MODE1/2352");
        if (track.has_pre_emphasis) text += "    FLAGS PRE\n";
        if (!track.isrc.empty()) text += fmt::format("    ISRC {}\n", printable(track.isrc));
        for (const CueBlock::Index& index : track.indices) {
            const Position frames = index.start.at(cd_frames);
            text += fmt::format("    INDEX {:02} {:02}:{:02}:{:02}\n", index.number, frames / cd_frames / 60,
                                frames / cd_frames % 60, frames % cd_frames);
        }
    }
    return text;
}

}  // namespace bitrender
