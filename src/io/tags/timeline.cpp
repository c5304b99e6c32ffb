#include "io/tags/timeline.hpp"

#include <algorithm>
#include <utility>

#include <map>
#include "base/text.hpp"

namespace bitrender {
namespace {

/// Leaves `other` as it is if we have one already.
template <class Item>
void take_if_missing(std::optional<Item>& own, std::optional<Item>& other) {
    if (!own) own = std::exchange(other, std::nullopt);
}

}  // namespace

std::vector<std::string> Timeline::cut(Position start, Position end, Rate rate) {
    const auto moved = [&](Duration place) {
        return Duration{std::clamp(place.at(rate), start, end) - start, rate};
    };
    Timeline outside{.cue_block = std::exchange(cue_block, std::nullopt)};
    // A chapter with no end lasts until the next.
    Marker* playing = nullptr;
    for (Marker& marker : markers) {
        const bool has_begun = marker.is_chapter && marker.start.at(rate) <= start;
        if (has_begun && (!playing || playing->start < marker.start)) playing = &marker;
    }
    if (playing && !playing->end) playing->start = {start, rate};
    for (Marker& marker : std::exchange(markers, {})) {
        const bool reaches_in =
            marker.start.at(rate) >= start || (marker.end && marker.end->at(rate) > start);
        if (!reaches_in || marker.start.at(rate) >= end) {
            outside.markers.push_back(std::move(marker));
            continue;
        }
        marker.start = moved(marker.start);
        if (marker.end) marker.end = moved(*marker.end);
        markers.push_back(std::move(marker));
    }
    for (const SampleLoop& loop : std::exchange(loops, {})) {
        if (loop.start.at(rate) >= start && loop.end.at(rate) <= end) {
            loops.push_back({moved(loop.start), moved(loop.end), loop.direction, loop.repeats});
        } else {
            outside.loops.push_back(loop);
        }
    }
    if (time_of_day) time_of_day = Duration{time_of_day->at(rate) + start, rate};
    return outside.names();
}

void Timeline::append(const Timeline& later, Position start, Rate rate) {
    const auto moved = [&](Duration place) { return Duration{place.at(rate) + start, rate}; };
    for (Marker marker : later.markers) {
        marker.start = moved(marker.start);
        if (marker.end) marker.end = moved(*marker.end);
        markers.push_back(std::move(marker));
    }
    for (const SampleLoop& loop : later.loops)
        loops.push_back({moved(loop.start), moved(loop.end), loop.direction, loop.repeats});
}

std::vector<std::string> Timeline::merge(Timeline weaker) {
    // Editors store one marker both as a cue point and as an ID3 chapter, which counts in milliseconds.
    std::map<Position, size_t> by_millisecond;
    for (size_t i = 0; i < markers.size(); ++i) by_millisecond.emplace(markers[i].start.at(1000), i);
    for (Marker& marker : std::exchange(weaker.markers, {})) {
        const auto found = by_millisecond.find(marker.start.at(1000));
        if (found != by_millisecond.end() && markers[found->second].name.empty()) {
            markers[found->second].name = marker.name;
        } else if (found == by_millisecond.end() ||
                   (!marker.name.empty() && marker.name != markers[found->second].name)) {
            markers.push_back(std::move(marker));
        }
    }
    for (const SampleLoop& loop : std::exchange(weaker.loops, {})) loops.push_back(loop);
    take_if_missing(root_key, weaker.root_key);
    take_if_missing(cue_block, weaker.cue_block);
    take_if_missing(time_of_day, weaker.time_of_day);
    return weaker.names();
}

std::vector<std::string> Timeline::names() const {
    std::vector<std::string> result;
    if (!markers.empty()) result.push_back(counted(markers.size(), "marker"));
    if (!loops.empty()) result.push_back(counted(loops.size(), "loop"));
    if (root_key) result.emplace_back("the sampler's root key");
    if (cue_block) result.emplace_back("the CUESHEET block");
    if (time_of_day) result.emplace_back("the broadcast time reference");
    return result;
}

}  // namespace bitrender
