#include <fmt/core.h>
#include <taglib/attachedpictureframe.h>
#include <taglib/id3v2header.h>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/bytes.hpp"
#include "io/taglib.hpp"
#include "io/taglib_properties.hpp"

namespace bitrender {
namespace {

namespace id3 = TagLib::ID3v2;
constexpr size_t header_bytes = 10;
constexpr std::pair<const char*, const char*> numbers_and_totals[] = {{"TRACKNUMBER", "TRACKTOTAL"},
                                                                      {"DISCNUMBER", "DISCTOTAL"}};

/// TagLib parses a tag only from a file of a type that it knows, or for a subclass.
class LooseTag : public id3::Tag {
public:
    explicit LooseTag(std::string_view bytes) {
        if (bytes.size() <= header_bytes) return;
        header()->setData(to_byte_vector(bytes.substr(0, header_bytes)));
        parse(to_byte_vector(bytes.substr(header_bytes)));
    }
};

void rename_field(Tags& tags, const std::string& from, const std::string& to) {
    if (!tags.fields.contains(from) || tags.fields.contains(to)) return;
    tags.fields[to] = tags.fields[from];
    tags.fields.erase(from);
}

}  // namespace

Tags tags_of(const TagLib::PropertyMap& properties, Totals totals) {
    Tags tags;
    for (const auto& [name, values] : properties) {
        for (const TagLib::String& value : values)
            tags.fields[name.to8Bit(true)].push_back(value.to8Bit(true));
    }
    if (totals == Totals::apart) return tags;
    rename_field(tags, "ENCODING", "ENCODER");
    for (const auto& [number, total] : numbers_and_totals) {
        const std::vector<std::string> parts = split(tags.first(number), '/');
        if (parts.size() != 2 || tags.fields[number].size() != 1 || tags.fields.contains(total)) continue;
        tags.fields[number] = {parts[0]};
        tags.fill_in(total, parts[1]);
    }
    return tags;
}

TagLib::PropertyMap properties_of(const Tags& tags, Totals totals) {
    Tags text{tags.fields};
    if (totals == Totals::joined) {
        rename_field(text, "ENCODER", "ENCODING");
        for (const auto& [number, total] : numbers_and_totals) {
            if (text.first(number).empty() || text.first(total).empty() ||
                text.first(number).find('/') != std::string::npos)
                continue;
            text.fields[number][0] += "/" + text.first(total);
            text.fields.erase(total);
        }
    }
    TagLib::PropertyMap properties;
    for (const auto& [name, values] : text.fields) {
        for (const std::string& value : values) properties[to_taglib(name)].append(to_taglib(value));
    }
    return properties;
}

Tags tags_of(const id3::Tag& tag) {
    const TagLib::PropertyMap properties = tag.properties();
    Tags tags = tags_of(properties, Totals::joined);
    for (const id3::Frame* frame : tag.frameList("APIC")) {
        const auto* picture = dynamic_cast<const id3::AttachedPictureFrame*>(frame);
        if (!picture) continue;
        tags.pictures.push_back({picture->type(), picture->mimeType().to8Bit(true),
                                 picture->description().to8Bit(true), from_byte_vector(picture->picture())});
    }
    for (const TagLib::String& name : properties.unsupportedData()) {
        if (name != "APIC") tags.other_frames.push_back(name.to8Bit(true));
    }
    if (!tags.other_frames.empty()) tags.id3_source = from_byte_vector(tag.render(id3::v4));
    return tags;
}

id3::Version fill_id3(id3::Tag& tag, const Tags& tags) {
    LooseTag source{tags.id3_source};
    source.removeFrames("APIC");
    // A copy of TagLib's own list would delete the frames with itself.
    const std::vector<id3::Frame*> frames(source.frameList().begin(), source.frameList().end());
    for (id3::Frame* frame : frames) {
        source.removeFrame(frame, false);
        tag.addFrame(frame);
    }
    tag.setProperties(properties_of(tags, Totals::joined));
    for (const Artwork& artwork : tags.pictures) {
        auto picture = std::make_unique<id3::AttachedPictureFrame>();
        picture->setType(static_cast<id3::AttachedPictureFrame::Type>(std::min(artwork.role, 20U)));
        picture->setMimeType(to_taglib(artwork.mime_type));
        picture->setDescription(to_taglib(artwork.description));
        picture->setPicture(to_byte_vector(artwork.bytes));
        tag.addFrame(picture.release());
    }
    // Version 2.3 has no lists of values, and fewer kinds of date.
    const bool has_lists =
        std::ranges::any_of(tags.fields, [](const auto& field) { return field.second.size() > 1; });
    const LooseTag modern{from_byte_vector(tag.render(id3::v4))};
    const bool survives =
        !has_lists && LooseTag{from_byte_vector(modern.render(id3::v3))}.properties() == tag.properties();
    return survives ? id3::v3 : id3::v4;
}

uint64_t id3_size(std::string_view header) {
    if (header.size() < header_bytes || !header.starts_with("ID3")) return 0;
    uint64_t size = 0;
    for (size_t i = 6; i < header_bytes; ++i) size = size << 7 | (byte_at(header, i) & 0x7F);
    return header_bytes + size;
}

Tags read_id3(InputFile& file, uint64_t most_bytes, Notices& notices) {
    const uint64_t size = id3_size(file.peek(header_bytes));
    if (size == 0) {
        notices.warn(file.name() + ": there is no ID3 tag where the header says; the sound is not affected");
        return {};
    }
    if (size > limits::tag_bytes) {
        notices.warn(fmt::format("{}: its tag claims more than the limit of {} MiB, and is left out",
                                 file.name(), limits::tag_bytes >> 20));
        return {};
    }
    const std::string_view bytes = file.read(std::min(size, most_bytes));
    if (bytes.size() < size)
        notices.warn(file.name() + ": its ID3 tag is cut short; the whole frames are kept");
    return tags_of(LooseTag{bytes});
}

std::string render_id3(const Tags& tags) {
    if (tags.empty()) return "";
    id3::Tag tag;
    const id3::Version version = fill_id3(tag, tags);
    return from_byte_vector(tag.render(version));
}

}  // namespace bitrender
