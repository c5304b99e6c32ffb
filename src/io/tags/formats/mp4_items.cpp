#include "io/tags/formats/mp4_items.hpp"

#include <fmt/format.h>
#include <taglib/id3v1genres.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/taglib_types.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

/// QuickTime's "well-known types" of a value.
constexpr uint64_t implicit_type = 0, utf8_type = 1, utf16_type = 2, signed_type = 21, unsigned_type = 22;

std::optional<std::string> text_of(std::string_view atom, uint64_t type, std::string_view value) {
    if (type == utf8_type) return utf8_or_western(value);
    if (type == utf16_type) return to_utf8(value, "UTF-16BE");
    const bool is_number =
        type == signed_type || type == unsigned_type || (type == implicit_type && atom != "----");
    if (!is_number || value.empty() || value.size() > 8) return {};
    return std::to_string(big_at(value, 0, value.size()));
}

void read_count(std::string_view value, const std::string& counted_thing, Tags& tags) {
    if (const uint64_t number = big_at(value, 2, 2))
        tags.add(counted_thing + "NUMBER", std::to_string(number));
    if (const uint64_t total = big_at(value, 4, 2)) tags.add(counted_thing + "TOTAL", std::to_string(total));
}

/// Returns whether the value has found a place.
bool read_value(const std::string& atom, const std::string& name, std::string_view data, Tags& tags) {
    const std::string_view value = text_at(data, 8);
    if (atom == "covr") {
        tags.pictures.push_back(Artwork::of_image(std::string{value}));
        return true;
    }
    if (atom == "trkn" || atom == "disk") {
        read_count(value, atom == "trkn" ? "TRACK" : "DISC", tags);
        return true;
    }
    if (atom == "gnre") {
        const std::string genre = plain(TagLib::ID3v1::genre(static_cast<int>(big_at(value, 0, 2)) - 1));
        tags.add("GENRE", genre);
        return !genre.empty();
    }
    const std::optional<std::string> text = text_of(atom, big_at(data, 1, 3), value);
    if (!text || name.empty()) return false;
    tags.add(name, *text);
    return true;
}

/// QuickTime names an item by its place, from 1, in a list of keys.
std::optional<std::string> key_of(const Mp4Box& item, const std::vector<Mp4Box>& keys) {
    const uint64_t place = big_at(item.type, 0, 4);
    if (place == 0 || place > keys.size()) return {};
    return replace_all(utf8_or_western(keys[place - 1].body), "com.apple.quicktime.", "");
}

void read_item(const Mp4Box& item, const std::vector<Mp4Box>& keys, Tags& tags) {
    const std::string atom = utf8_or_western(item.type);
    std::optional<std::string> own_label = key_of(item, keys);
    if (atom == "----") own_label = utf8_or_western(text_at(mp4_box_at(item.body, "name"), 4));
    const std::string label = own_label.value_or(atom);
    const std::string name = own_label ? name_of_freeform_item(label) : name_of_mp4_atom(atom);
    bool is_read = !mp4_box_at(item.body, "data").empty();
    for (const Mp4Box& part : mp4_boxes(item.body)) {
        if (part.type == "data") is_read &= read_value(atom, name, part.body, tags);
    }
    if (!is_read) tags.unread.push_back(fmt::format("the MP4 item \"{}\"", label));
}

}  // namespace

std::vector<Mp4Box> mp4_boxes(std::string_view bytes) {
    std::vector<Mp4Box> boxes;
    while (bytes.size() >= 8) {
        const bool is_long = big_at(bytes, 0, 4) == 1;
        const size_t head = is_long ? 16 : 8;
        const uint64_t size = is_long ? big_at(bytes, 8, 8) : big_at(bytes, 0, 4);
        if (size < head || size > bytes.size()) break;
        boxes.push_back({.type = bytes.substr(4, 4), .body = bytes.substr(head, size - head)});
        bytes.remove_prefix(size);
    }
    return boxes;
}

std::string_view mp4_box_at(std::string_view bytes, std::string_view path) {
    for (const std::string& type : split(path, '/')) {
        const std::vector<Mp4Box> boxes = mp4_boxes(bytes);
        const auto found = std::ranges::find(boxes, type, &Mp4Box::type);
        if (found == boxes.end()) return {};
        bytes = found->body;
    }
    return bytes;
}

Tags parse_mp4_items(std::string_view list, std::string_view keys) {
    const std::vector<Mp4Box> key_boxes = mp4_boxes(text_at(keys, 8));
    Tags tags;
    std::string_view rest = list;
    for (const Mp4Box& item : mp4_boxes(list)) {
        if (item.type != "free") read_item(item, key_boxes, tags);
        rest = list.substr(item.body.data() + item.body.size() - list.data());
    }
    if (!is_all_zeros(rest)) tags.faults.emplace_back("its MP4 tags are damaged, and some are left out");
    use_usual_names(tags.fields);
    split_total(tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    split_total(tags.fields, "DISCNUMBER", "DISCTOTAL");
    return tags;
}

}  // namespace bitrender
