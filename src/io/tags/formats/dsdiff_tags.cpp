// The comments of a DSDIFF file, and the texts and markers of an edit master.
#include <algorithm>

#include "base/encoding.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/formats/id3.hpp"

namespace bitrender {
namespace {

using Role = Marker::Role;

/// A plain marker is written as an index.
constexpr std::pair<uint64_t, Role> marker_types[] = {{0, Role::track_start},
                                                      {1, Role::track_stop},
                                                      {2, Role::programme_start},
                                                      {4, Role::index},
                                                      {4, Role::plain}};

/// A text that follows its size.
std::string text_in(std::string_view bytes, size_t at) {
    return utf8_or_western(until_zero(text_at(bytes, at + 4, big_at(bytes, at, 4))));
}

std::string sized_text(const std::string& text) {
    return big(text.size(), 4) + text + pad_for(text.size());
}

/// Hours, minutes, seconds and samples.
int64_t time_in(std::string_view bytes, Rate rate) {
    const uint64_t seconds = 3600 * big_at(bytes, 0, 2) + 60 * byte_at(bytes, 2) + byte_at(bytes, 3);
    return static_cast<int64_t>(seconds * rate + big_at(bytes, 4, 4));
}

std::string time_bytes(Position time, Rate rate) {
    const Position seconds = time / rate;
    return big(seconds / 3600, 2) + big(seconds / 60 % 60, 1) + big(seconds % 60, 1) + big(time % rate, 4);
}

void read_comments(std::string_view body, Tags& tags) {
    uint64_t at = 2;
    for (uint64_t left = big_at(body, 0, 2); left > 0 && at < body.size(); --left) {
        tags.add("COMMENT", text_in(body, at + 10));
        const uint64_t size = big_at(body, at + 10, 4);
        at += 14 + size + size % 2;
    }
}

/// Markers count from midnight, as the time of the first sample does.
void read_marker(std::string_view body, int64_t first_sample, Rate rate, Tags& tags) {
    const int64_t place = time_in(body, rate) + static_cast<int32_t>(big_at(body, 8, 4)) - first_sample;
    const auto* type =
        std::ranges::find(marker_types, big_at(body, 12, 2), [](const auto& row) { return row.first; });
    if (place < 0 || type == std::end(marker_types)) {
        tags.unread.emplace_back("a marker of an unknown type, or before the start");
        return;
    }
    tags.timeline.markers.push_back(
        {.start = {static_cast<Position>(place), rate}, .name = text_in(body, 18), .role = type->second});
}

std::string marker_chunk(const Marker& marker, Rate rate) {
    const uint64_t type =
        std::ranges::find(marker_types, marker.role, [](const auto& row) { return row.second; })->first;
    return dsdiff_chunk("MARK", time_bytes(marker.start.at(rate), rate) + big(0, 4) + big(type, 2) +
                                    big(0, 4) + sized_text(marker.name));
}

}  // namespace

Tags parse_dsdiff_tags(StoredChunks chunks, Rate rate) {
    const auto start = std::ranges::find(chunks, "ABSS", &StoredChunk::id);
    const int64_t first_sample = start == chunks.end() ? 0 : time_in(start->body, rate);
    Tags tags;
    Tags id3;
    Tags texts;
    if (first_sample > 0) tags.timeline.time_of_day = Duration{static_cast<Position>(first_sample), rate};
    for (const auto& [id, body] : chunks) {
        if (id == "ID3 ") {
            id3.merge(parse_id3v2(body), "a second ID3 tag");
        } else if (id == "DITI" || id == "DIAR") {
            texts.add(id == "DITI" ? "TITLE" : "ARTIST", text_in(body, 0));
        } else if (id == "COMT") {
            read_comments(body, texts);
        } else if (id == "MARK") {
            read_marker(body, first_sample, rate, tags);
        } else if (id != "ABSS") {
            tags.unread.push_back(name_of_chunk(id));
        }
    }
    tags.merge(std::move(id3), "the ID3 tag");
    tags.merge(std::move(texts), "the DIIN chunk");
    return tags;
}

// The title and the artist are for the programs that do not know the unofficial ID3 chunk.
std::string take_dsdiff_tags(Tags& tags, Duration length) {
    std::string master;
    for (const Marker& marker : std::exchange(tags.timeline.markers, {})) {
        master += marker_chunk(marker, length.rate);
        if (marker.end) tags.unread.emplace_back("the ends of regions");
    }
    if (!tags.first("ARTIST").empty()) master += dsdiff_chunk("DIAR", sized_text(tags.first("ARTIST")));
    if (!tags.first("TITLE").empty()) master += dsdiff_chunk("DITI", sized_text(tags.first("TITLE")));
    const std::string id3 = take_id3v2(tags, length);
    return (master.empty() ? "" : dsdiff_chunk("DIIN", master)) +
           (id3.empty() ? "" : dsdiff_chunk("ID3 ", id3));
}

}  // namespace bitrender
