#include "io/tags/formats/vorbis_comments.hpp"

#include <taglib/flacpicture.h>
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/taglib_types.hpp"
#include "io/tags/timeline_fields.hpp"

namespace bitrender {
namespace {

using TagLib::FLAC::Picture;

constexpr const char* picture_field = "METADATA_BLOCK_PICTURE";

std::string from_base64(std::string_view text) {
    return plain(TagLib::ByteVector::fromBase64(taglib_bytes(text)));
}

void read_comment(std::string_view comment, Tags& tags) {
    const size_t equals = comment.find('=');
    if (equals == 0 || equals == std::string_view::npos) {
        if (!comment.empty()) tags.unread.emplace_back("a comment with no name");
        return;
    }
    const std::string name = upper(utf8_or_western(comment.substr(0, equals)));
    const std::string_view value = comment.substr(equals + 1);
    if (name == picture_field) {
        read_picture_block(from_base64(value), tags);
    } else if (name == "COVERART" && size_of_image(from_base64(value)).width > 0) {
        tags.pictures.push_back(Artwork::of_image(from_base64(value)));
    } else {
        tags.fields[name].push_back(utf8_or_western(value));
    }
}

bool is_legal_name(const std::string& name) {
    return !name.empty() &&
           std::ranges::all_of(name, [](char c) { return c >= ' ' && c <= '}' && c != '='; });
}

std::string with_size(std::string_view text) {
    return little(text.size(), 4).append(text);
}

}  // namespace

Tags parse_vorbis_comments(std::string_view bytes) {
    Tags tags;
    uint64_t at = 4 + little_at(bytes, 0, 4);
    uint64_t left = little_at(bytes, at, 4);
    at += 4;
    for (; left > 0 && at + 4 + little_at(bytes, at, 4) <= bytes.size(); --left) {
        const std::string_view comment = bytes.substr(at + 4, little_at(bytes, at, 4));
        read_comment(comment, tags);
        at += 4 + comment.size();
    }
    if (left > 0 || at > bytes.size())
        tags.faults.emplace_back("its Vorbis comments are damaged; those before the damage are kept");
    return tags;
}

std::string take_vorbis_comments(Tags& tags, std::string_view vendor, Rate rate, size_t most_bytes) {
    timeline_to_fields(tags, rate);
    markers_to_chapters(tags);
    std::string comments;
    size_t count = 0;
    std::erase_if(tags.fields, [&](const auto& field) {
        std::string own;
        for (const std::string& value : field.second) own += with_size(field.first + "=" + value);
        if (!is_legal_name(field.first) || 8 + vendor.size() + comments.size() + own.size() > most_bytes)
            return false;
        comments += own;
        count += field.second.size();
        return true;
    });
    return with_size(vendor) + little(count, 4) + comments;
}

void pictures_to_comments(Tags& tags) {
    for (const Artwork& artwork : std::exchange(tags.pictures, {}))
        tags.add(picture_field, plain(taglib_bytes(picture_block(artwork)).toBase64()));
}

void read_picture_block(std::string_view bytes, Tags& tags) {
    Picture picture;
    if (!picture.parse(taglib_bytes(bytes))) {
        tags.unread.emplace_back("a damaged picture");
        return;
    }
    tags.pictures.push_back({.role = static_cast<unsigned>(big_at(bytes, 0, 4)),
                             .mime_type = plain(picture.mimeType()),
                             .description = plain(picture.description()),
                             .bytes = plain(picture.data()),
                             .size = {.width = static_cast<unsigned>(picture.width()),
                                      .height = static_cast<unsigned>(picture.height()),
                                      .bits_per_pixel = static_cast<unsigned>(picture.colorDepth()),
                                      .palette_colours = static_cast<unsigned>(picture.numColors())}});
}

std::string picture_block(const Artwork& artwork) {
    const Artwork::Size size = artwork.size.width > 0 ? artwork.size : size_of_image(artwork.bytes);
    // FLAC allows only one kind of picture as a file's icon.
    const bool is_false_icon = artwork.role == Picture::FileIcon &&
                               (artwork.mime_type != "image/png" || size.width != 32 || size.height != 32);
    const bool has_role = artwork.role < artwork_roles().size() && !is_false_icon;
    Picture picture;
    picture.setType(static_cast<Picture::Type>(has_role ? artwork.role : Artwork::other));
    picture.setMimeType(taglib_text(artwork.mime_type));
    picture.setDescription(taglib_text(artwork.description));
    picture.setWidth(static_cast<int>(size.width));
    picture.setHeight(static_cast<int>(size.height));
    picture.setColorDepth(static_cast<int>(size.bits_per_pixel));
    picture.setNumColors(static_cast<int>(size.palette_colours));
    picture.setData(taglib_bytes(artwork.bytes));
    return plain(picture.render());
}

}  // namespace bitrender
