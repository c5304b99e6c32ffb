#include "io/tags/formats/ape.hpp"

#include <fmt/format.h>
#include <taglib/apetag.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/taglib_types.hpp"
#include "io/tags/tag_names.hpp"
#include "io/tags/timeline_fields.hpp"

namespace bitrender {
namespace {

constexpr std::string_view mark = "APETAGEX";
constexpr std::string_view nameless_picture = "cover";

std::string picture_key(unsigned role) {
    return fmt::format("Cover Art ({})",
                       artwork_roles()[role < artwork_roles().size() ? role : Artwork::other]);
}

/// A picture is a file's name, a zero, and the image. The name serves as its description.
void read_binary(const std::string& key, std::string_view value, Tags& tags) {
    for (unsigned role = 0; role < artwork_roles().size(); ++role) {
        if (!same_name(key, picture_key(role))) continue;
        const bool has_name = size_of_image(value).width == 0;
        const std::string_view name = has_name ? until_zero(value) : "";
        Artwork artwork = Artwork::of_image(std::string{has_name ? text_at(value, name.size() + 1) : value});
        artwork.role = role;
        artwork.description = utf8_or_western(name.substr(0, name.rfind('.')));
        if (artwork.description == nameless_picture) artwork.description.clear();
        tags.pictures.push_back(std::move(artwork));
        return;
    }
    tags.opaque.push_back({OpaqueItem::Kind::ape_item, key, std::string{value}});
}

void read_text(const std::string& key, std::string_view value, Tags& tags) {
    const TagName* row = find_tag_name(&TagName::ape, key);
    const std::string name = row ? std::string{row->vorbis} : upper(key);
    if (!row) tags.details[name].spelling = key;
    for (const std::string& text : split(value, '\0')) tags.add(name, utf8_or_western(text));
}

std::string key_of(const std::string& name, const Tags& tags) {
    const TagName* row = find_tag_name(&TagName::vorbis, name);
    if (row && !row->ape.empty()) return std::string{row->ape};
    const auto details = tags.details.find(name);
    return details != tags.details.end() && same_name(details->second.spelling, name)
               ? details->second.spelling
               : name;
}

/// Returns false if the item is empty, or if its key is taken or is none that APE allows.
bool add_item(TagLib::APE::Tag& tag, const TagLib::APE::Item& item) {
    if (item.isEmpty() || !TagLib::APE::Tag::checkKey(item.key()) ||
        tag.itemListMap().contains(item.key().upper()))
        return false;
    tag.setItem(item.key(), item);
    return true;
}

bool add_binary(TagLib::APE::Tag& tag, const std::string& key, const std::string& bytes) {
    return add_item(tag, {taglib_text(key), taglib_bytes(bytes), true});
}

bool add_picture(TagLib::APE::Tag& tag, const Artwork& artwork) {
    const std::string type = artwork.mime_type.substr(artwork.mime_type.find('/') + 1);
    const std::string name =
        fmt::format("{}.{}", artwork.description.empty() ? nameless_picture : artwork.description,
                    type == "jpeg" ? "jpg" : type);
    return add_binary(tag, picture_key(artwork.role), name + '\0' + artwork.bytes);
}

}  // namespace

uint64_t ape_size(std::string_view footer) {
    if (footer.size() != ape_footer_bytes || !footer.starts_with(mark)) return 0;
    const bool has_header = (byte_at(footer, 23) & 0x80) != 0;
    return std::max<uint64_t>(little_at(footer, 12, 4), ape_footer_bytes) +
           (has_header ? ape_footer_bytes : 0);
}

// TagLib's own walk passes over repeated and odd keys without a word.
Tags parse_ape(std::string_view bytes) {
    const size_t footer = bytes.size() - ape_footer_bytes;
    std::string_view items = text_at(bytes.substr(0, footer), bytes.starts_with(mark) ? ape_footer_bytes : 0);
    Tags tags;
    for (uint64_t left = little_at(bytes, footer + 16, 4); left > 0; --left) {
        const std::string_view key = until_zero(text_at(items, 8));
        const uint64_t start = 8 + key.size() + 1;
        const uint64_t size = little_at(items, 0, 4);
        if (start + size > items.size()) {
            tags.faults.emplace_back("its APE tag is damaged; the items before the damage are kept");
            break;
        }
        const bool is_binary = (byte_at(items, 4) >> 1 & 3) == 1;
        (is_binary ? read_binary : read_text)(utf8_or_western(key), items.substr(start, size), tags);
        items.remove_prefix(start + size);
    }
    use_usual_names(tags.fields);
    split_total(tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    split_total(tags.fields, "DISCNUMBER", "DISCTOTAL");
    return tags;
}

std::string take_ape(Tags& tags, Rate rate) {
    timeline_to_fields(tags, rate);
    markers_to_chapters(tags);
    tags.drop_empty_values();
    use_usual_names(tags.fields);
    join_total(tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    join_total(tags.fields, "DISCNUMBER", "DISCTOTAL");
    TagLib::APE::Tag tag;
    std::erase_if(tags.fields, [&](const auto& field) {
        TagLib::StringList values;
        for (const std::string& value : field.second) values.append(taglib_text(value));
        return add_item(tag, {taglib_text(key_of(field.first, tags)), values});
    });
    std::erase_if(tags.pictures, [&](const Artwork& artwork) { return add_picture(tag, artwork); });
    std::erase_if(tags.opaque, [&](const OpaqueItem& item) {
        return item.kind == OpaqueItem::Kind::ape_item && add_binary(tag, item.id, item.bytes);
    });
    return tag.itemListMap().isEmpty() ? "" : plain(tag.render());
}

}  // namespace bitrender
