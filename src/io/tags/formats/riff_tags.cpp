// The INFO list, the markers and the loops of a WAV file.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

constexpr size_t cue_point_bytes = 24, sampler_head_bytes = 36, loop_bytes = 24;
constexpr double middle_c = 60;

/// The chunks inside a LIST, whose body starts with the list's type.
std::vector<StoredChunk> items_of(std::string_view list, Tags& tags) {
    std::vector<StoredChunk> items;
    std::string_view rest = text_at(list, 4);
    while (rest.size() >= 8 && rest[0] != '\0' && little_at(rest, 4, 4) <= rest.size() - 8) {
        items.push_back({std::string{rest.substr(0, 4)}, std::string{rest.substr(8, little_at(rest, 4, 4))}});
        rest.remove_prefix(8 + items.back().body.size());
        // Some writers leave out the pad byte, and others add more than one.
        rest = text_at(rest, rest.find_first_not_of('\0'));
    }
    if (!is_all_zeros(rest))
        tags.unread.push_back(
            fmt::format("the damaged end of the list \"{}\"", printable(list.substr(0, 4))));
    return items;
}

std::string text_in(std::string_view bytes) {
    return utf8_or_western(until_zero(bytes));
}

void read_info(std::string_view list, Tags& tags) {
    for (const StoredChunk& item : items_of(list, tags)) {
        if (const TagName* row = find_tag_name(&TagName::info, item.id)) {
            const std::string name{row->vorbis};
            if (tags.first(name) != text_in(item.body)) tags.add(name, text_in(item.body));
        } else {
            tags.unread.push_back("the INFO field " + printable(item.id));
        }
    }
    split_total(tags.fields, "TRACKNUMBER", "TRACKTOTAL");
}

void read_cue_points(std::string_view body, Rate rate, std::map<uint64_t, Marker>& markers) {
    const uint64_t count = std::min<uint64_t>(little_at(body, 0, 4), body.size() / cue_point_bytes);
    for (size_t i = 0; i < count; ++i) {
        const std::string_view point = text_at(body, 4 + i * cue_point_bytes, cue_point_bytes);
        const uint64_t offset = little_at(point, 20, 4);
        uint64_t id = little_at(point, 0, 4);
        if (markers.contains(id))
            id = (uint64_t{1} << 32) + markers.size();  // some editors give every point one id
        markers[id].start = {offset > 0 ? offset : little_at(point, 4, 4), rate};
    }
}

void read_labels(std::string_view list, std::map<uint64_t, Marker>& markers, Tags& tags) {
    for (const StoredChunk& item : items_of(list, tags)) {
        const auto found = markers.find(little_at(item.body, 0, 4));
        const bool is_known = item.id == "labl" || item.id == "note" || item.id == "ltxt";
        if (found == markers.end() || !is_known) {
            tags.unread.push_back(fmt::format("a marker's \"{}\"", printable(item.id)));
            continue;
        }
        Marker& marker = found->second;
        const uint64_t length = item.id == "ltxt" ? little_at(item.body, 4, 4) : 0;
        if (length > 0) marker.end = Duration{marker.start.samples + length, marker.start.rate};
        const std::string text = text_in(text_at(item.body, item.id == "ltxt" ? 20 : 4));
        if (!text.empty() && text != marker.name) marker.name += (marker.name.empty() ? "" : "; ") + text;
    }
}

void read_sampler(std::string_view body, Rate rate, Tags& tags) {
    const double key =
        static_cast<double>(little_at(body, 12, 4)) + static_cast<double>(little_at(body, 16, 4)) * 0x1p-32;
    if (key != middle_c && key < 128) tags.timeline.root_key = key;
    const uint64_t count =
        std::min<uint64_t>(little_at(body, 28, 4), text_at(body, sampler_head_bytes).size() / loop_bytes);
    for (size_t i = 0; i < count; ++i) {
        const std::string_view loop = body.substr(sampler_head_bytes + i * loop_bytes, loop_bytes);
        const uint64_t type = little_at(loop, 4, 4);
        const uint64_t first = little_at(loop, 8, 4);
        const uint64_t last = little_at(loop, 12, 4);
        if (type > static_cast<uint64_t>(SampleLoop::Direction::backward) || last < first) {
            tags.unread.emplace_back("a loop of an unknown kind");
            continue;
        }
        tags.timeline.loops.push_back({.start = {first, rate},
                                       .end = {last + 1, rate},
                                       .direction = static_cast<SampleLoop::Direction>(type),
                                       .repeats = static_cast<unsigned>(little_at(loop, 20, 4))});
    }
    if (!is_all_zeros(text_at(body, 20, 8)) || little_at(body, 32, 4) > 0)
        tags.unread.emplace_back("the time code and the sampler's own data in the chunk \"smpl\"");
}

/// For the programs that know no ID3. It holds too little to count as carrying a tag.
std::string info_list(Tags::Fields fields) {
    use_usual_names(fields);
    std::string list;
    for (const TagName& row : tag_names()) {
        if (row.info.empty()) continue;
        const auto field = fields.extract(std::string{row.vorbis});
        if (field) list += riff_chunk(row.info, join(field.mapped(), "; ") + '\0');
    }
    return list.empty() ? "" : riff_chunk("LIST", "INFO" + list);
}

std::string take_markers(Timeline& timeline, Rate rate) {
    std::string points;
    std::string labels;
    size_t count = 0;
    std::erase_if(timeline.markers, [&](const Marker& marker) {
        const Position start = marker.start.at(rate);
        if (!marker.is_place_to_go() || marker.end.value_or(marker.start).at(rate) > UINT32_MAX) return false;
        const std::string id = little(++count, 4);
        points += id + little(start, 4) + "data" + little(0, 8) + little(start, 4);
        if (!marker.name.empty()) labels += riff_chunk("labl", id + marker.name + '\0');
        if (marker.end)
            labels +=
                riff_chunk("ltxt", id + little(marker.end->at(rate) - start, 4) + "rgn " + little(0, 8));
        return true;
    });
    if (count == 0) return "";
    return riff_chunk("cue ", little(count, 4) + points) +
           (labels.empty() ? "" : riff_chunk("LIST", "adtl" + labels));
}

std::string take_sampler(Timeline& timeline, Rate rate) {
    std::string loops;
    std::erase_if(timeline.loops, [&](const SampleLoop& loop) {
        const Position start = loop.start.at(rate);
        const Position end = loop.end.at(rate);
        if (end <= start || end > UINT32_MAX) return false;
        loops += little(0, 4) + little(static_cast<uint64_t>(loop.direction), 4) + little(start, 4) +
                 little(end - 1, 4) + little(0, 4) + little(loop.repeats, 4);
        return true;
    });
    if (loops.empty() && !timeline.root_key) return "";
    const double key = std::exchange(timeline.root_key, std::nullopt).value_or(middle_c);
    const double whole_key = std::floor(key);
    const Position period_ns = Duration{1, rate}.at(1'000'000'000);
    return riff_chunk("smpl", little(0, 8) + little(period_ns, 4) +
                                  little(static_cast<uint64_t>(whole_key), 4) +
                                  little(static_cast<uint64_t>((key - whole_key) * 0x1p32), 4) +
                                  little(0, 8) + little(loops.size() / loop_bytes, 4) + little(0, 4) + loops);
}

}  // namespace

Tags parse_riff_tags(StoredChunks chunks, Rate rate) {
    std::map<uint64_t, Marker> markers;
    for (const StoredChunk& chunk : chunks) {
        if (chunk.id == "cue ") read_cue_points(chunk.body, rate, markers);
    }
    Tags tags;
    Tags id3;
    Tags info;
    for (const auto& [id, body] : chunks) {
        if (same_name(id, "id3 ")) {
            id3.merge(parse_id3v2(body), "a second ID3 tag");
        } else if (id == "LIST" && body.starts_with("INFO")) {
            read_info(body, info);
        } else if (id == "LIST" && body.starts_with("adtl")) {
            read_labels(body, markers, tags);
        } else if (id == "LIST") {
            tags.unread.push_back(fmt::format("the list \"{}\"", printable(body.substr(0, 4))));
        } else if (id == "bext") {
            tags.merge(parse_broadcast_chunk(body, rate), "a second bext chunk");
        } else if (id == "smpl") {
            read_sampler(body, rate, tags);
        } else if (id == "iXML" || id == "axml" || id == "cart" || id == "inst" || id == "acid") {
            tags.opaque.push_back({OpaqueItem::Kind::riff_chunk, id, body});
        } else if (id != "cue ") {
            tags.unread.push_back(name_of_chunk(id));
        }
    }
    for (auto& entry : markers) tags.timeline.markers.push_back(std::move(entry.second));
    std::ranges::stable_sort(tags.timeline.markers, std::less{}, &Marker::start);
    tags.merge(std::move(id3), "the ID3 tag");
    tags.merge(std::move(info), "the INFO list");
    return tags;
}

std::string take_riff_tags(Tags& tags, Duration length) {
    std::string chunks = take_broadcast_chunk(tags, length.rate);
    chunks += take_markers(tags.timeline, length.rate);
    chunks += take_sampler(tags.timeline, length.rate);
    std::erase_if(tags.opaque, [&](const OpaqueItem& item) {
        if (item.kind != OpaqueItem::Kind::riff_chunk) return false;
        chunks += riff_chunk(item.id, item.bytes);
        return true;
    });
    chunks += info_list(tags.fields);
    const std::string id3 = take_id3v2(tags, length);
    return id3.empty() ? chunks : chunks + riff_chunk("id3 ", id3);
}

}  // namespace bitrender
