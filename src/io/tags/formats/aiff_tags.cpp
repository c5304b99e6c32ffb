// The texts, the markers and the loops of an AIFF file.
#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/formats/id3.hpp"

namespace bitrender {
namespace {

using Direction = SampleLoop::Direction;

constexpr std::pair<std::string_view, const char*> text_chunks[] = {
    {"NAME", "TITLE"}, {"AUTH", "ARTIST"}, {"(c) ", "COPYRIGHT"}, {"ANNO", "COMMENT"}};
constexpr double middle_c = 60;
constexpr size_t most_markers = 32'000, longest_name = 255;
/// All keys, all velocities and no gain.
constexpr std::string_view whole_range{"\x00\x7F\x01\x7F\x00\x00", 6};

std::string text_in(std::string_view bytes) {
    return utf8_or_western(until_zero(bytes));
}

void read_comments(std::string_view body, Tags& tags) {
    size_t at = 2;
    for (uint64_t left = big_at(body, 0, 2); left > 0 && at < body.size(); --left) {
        const uint64_t size = big_at(body, at + 6, 2);
        tags.add("COMMENT", text_in(text_at(body, at + 8, size)));
        at += 8 + size + size % 2;
    }
}

void read_markers(std::string_view body, Rate rate, std::map<uint64_t, Marker>& markers) {
    size_t at = 2;
    for (uint64_t left = big_at(body, 0, 2); left > 0 && at < body.size(); --left) {
        const uint64_t size = byte_at(body, at + 6);
        markers[big_at(body, at, 2)] = {.start = {big_at(body, at + 2, 4), rate},
                                        .name = text_in(text_at(body, at + 7, size))};
        at += 7 + size + (size + 1) % 2;
    }
}

/// The markers that bound a loop are taken out of `markers`.
void read_instrument(std::string_view body, std::map<uint64_t, Marker>& markers, Tags& tags) {
    const double key = static_cast<double>(byte_at(body, 0)) - static_cast<int8_t>(byte_at(body, 1)) / 100.0;
    if (key != middle_c && key >= 0 && key < 128) tags.timeline.root_key = key;
    std::vector<uint64_t> bounds;
    for (const size_t at : {8, 14}) {
        const uint64_t mode = big_at(body, at, 2);
        if (mode == 0) continue;
        const auto start = markers.find(big_at(body, at + 2, 2));
        const auto end = markers.find(big_at(body, at + 4, 2));
        if (start == markers.end() || end == markers.end() || !(start->second.start < end->second.start)) {
            tags.unread.emplace_back("a loop with no markers");
            continue;
        }
        tags.timeline.loops.push_back({.start = start->second.start,
                                       .end = end->second.start,
                                       .direction = mode == 2 ? Direction::alternating : Direction::forward});
        bounds.insert(bounds.end(), {start->first, end->first});
    }
    for (const uint64_t id : bounds) markers.erase(id);
    const bool has_ranges = byte_at(body, 2) > 0 || byte_at(body, 3) < 127 || byte_at(body, 4) > 1 ||
                            byte_at(body, 5) < 127 || big_at(body, 6, 2) != 0;
    if (has_ranges) tags.unread.emplace_back("the ranges and the gain in the chunk \"INST\"");
}

class MarkerList {
public:
    /// Returns the marker's id.
    std::string add(Position place, const std::string& name) {
        std::string id = big(++count_, 2);
        markers_ += id + big(place, 4) + big(name.size(), 1) + name + pad_for(name.size() + 1);
        return id;
    }
    size_t size() const { return count_; }
    std::string chunk() const { return count_ == 0 ? "" : aiff_chunk("MARK", big(count_, 2) + markers_); }

private:
    std::string markers_;
    size_t count_ = 0;
};

/// AIFF has room for two loops: one while a key is held, and one after.
std::string take_instrument(Timeline& timeline, Rate rate, MarkerList& markers) {
    constexpr size_t loops_bytes = 12;
    std::string loops;
    std::erase_if(timeline.loops, [&](const SampleLoop& loop) {
        const bool fits =
            loop.direction != Direction::backward && loop.repeats == 0 && loop.end.at(rate) <= UINT32_MAX;
        if (!fits || loops.size() == loops_bytes) return false;
        loops += big(loop.direction == Direction::forward ? 1 : 2, 2);
        loops += markers.add(loop.start.at(rate), "loop start");
        loops += markers.add(loop.end.at(rate), "loop end");
        return true;
    });
    if (loops.empty() && !timeline.root_key) return "";
    const double key = std::exchange(timeline.root_key, std::nullopt).value_or(middle_c);
    const double nearest = std::min(std::round(key), 127.0);
    return aiff_chunk("INST", big(std::lround(nearest), 1) + big(std::lround(100 * (nearest - key)), 1) +
                                  std::string{whole_range} + fixed_field(loops, loops_bytes));
}

}  // namespace

Tags parse_aiff_tags(StoredChunks chunks, Rate rate) {
    std::map<uint64_t, Marker> markers;
    for (const StoredChunk& chunk : chunks) {
        if (chunk.id == "MARK") read_markers(chunk.body, rate, markers);
    }
    Tags tags;
    Tags id3;
    Tags texts;
    for (const auto& [id, body] : chunks) {
        const auto* text = std::ranges::find(text_chunks, id, [](const auto& row) { return row.first; });
        if (text != std::end(text_chunks)) {
            texts.add(text->second, text_in(body));
        } else if (same_name(id, "id3 ")) {
            id3.merge(parse_id3v2(body), "a second ID3 tag");
        } else if (id == "COMT") {
            read_comments(body, texts);
        } else if (id == "INST") {
            read_instrument(body, markers, tags);
        } else if (id != "MARK") {
            tags.unread.push_back(name_of_chunk(id));
        }
    }
    for (auto& entry : markers) tags.timeline.markers.push_back(std::move(entry.second));
    tags.merge(std::move(id3), "the ID3 tag");
    tags.merge(std::move(texts), "the text chunks");
    return tags;
}

std::string take_aiff_tags(Tags& tags, Duration length) {
    MarkerList markers;
    std::erase_if(tags.timeline.markers, [&](const Marker& marker) {
        const Position start = marker.start.at(length.rate);
        const bool fits =
            start <= UINT32_MAX && marker.name.size() <= longest_name && markers.size() < most_markers;
        if (!marker.is_place_to_go() || !fits) return false;
        markers.add(start, marker.name);
        if (marker.end) tags.unread.emplace_back("the ends of regions");
        return true;
    });
    const std::string instrument = take_instrument(tags.timeline, length.rate, markers);
    const std::string id3 = take_id3v2(tags, length);
    return markers.chunk() + instrument + (id3.empty() ? "" : aiff_chunk("ID3 ", id3));
}

}  // namespace bitrender
