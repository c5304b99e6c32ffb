// The header of a WMA file, by Microsoft's "Advanced Systems Format Specification".
#include <fmt/format.h>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/containers/container_survey.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

// The first four bytes of a GUID tell these apart.
constexpr uint64_t file_properties = 0x8CABDCA1, stream_properties = 0xB7DC0791,
                   header_extension = 0x5FBF03B5, content_description = 0x75B22633,
                   extended_description = 0xD2D0A440, metadata = 0xC5F8CBEA, metadata_library = 0x44231C94,
                   script_commands = 0x1EFB1A30, content_branding = 0x2211B3FA;
constexpr uint64_t audio_stream = 0xF8699E40, video_stream = 0xBC19EFC0;

constexpr uint64_t text_type = 0, bytes_type = 1, last_number_type = 5;
constexpr size_t object_head_bytes = 24;

/// Of UTF-16 text, up to its first zero.
size_t text_bytes(std::string_view bytes) {
    size_t end = 0;
    while (little_at(bytes, end, 2) != 0) end += 2;
    return end;
}

std::string text_of(std::string_view bytes) {
    return to_utf8(bytes.substr(0, text_bytes(bytes)), "UTF-16LE").value_or("");
}

Artwork picture_of(std::string_view value) {
    const std::string_view from_type = text_at(value, 5);
    const std::string_view from_description = text_at(from_type, text_bytes(from_type) + 2);
    Artwork picture =
        Artwork::of_image(std::string{text_at(from_description, text_bytes(from_description) + 2)});
    picture.role = byte_at(value, 0) < artwork_roles().size() ? byte_at(value, 0) : Artwork::other;
    picture.description = text_of(from_description);
    if (const std::string type = text_of(from_type); !type.empty()) picture.mime_type = type;
    return picture;
}

void read_attribute(const std::string& label, uint64_t type, std::string_view value, Tags& tags) {
    const std::string name = name_of_asf_attribute(label);
    const bool is_number = type > bytes_type && type <= last_number_type && value.size() <= 8;
    if (label == "WM/Picture" && type == bytes_type) {
        tags.pictures.push_back(picture_of(value));
    } else if (!name.empty() && type == text_type && (text_bytes(value) == 0 || !text_of(value).empty())) {
        // ffmpeg writes the title and the author into both descriptions.
        if (tags.first(name) != text_of(value)) tags.add(name, text_of(value));
    } else if (!name.empty() && is_number) {
        tags.add(name, std::to_string(little_at(value, 0, value.size())));
    } else {
        tags.unread.push_back(fmt::format("the WMA attribute \"{}\"", label));
    }
}

void read_description(std::string_view body, Tags& tags) {
    constexpr const char* labels[] = {"Title", "Author", "Copyright", "Description", "Rating"};
    size_t at = 2 * std::size(labels);
    for (size_t i = 0; i < std::size(labels); ++i) {
        const size_t size = little_at(body, 2 * i, 2);
        read_attribute(labels[i], text_type, text_at(body, at, size), tags);
        at += size;
    }
}

void read_extended_description(std::string_view body, Tags& tags) {
    for (size_t at = 2; at + 6 <= body.size();) {
        const std::string_view label = text_at(body, at + 2, little_at(body, at, 2));
        at += 2 + label.size();
        const std::string_view value = text_at(body, at + 4, little_at(body, at + 2, 2));
        read_attribute(text_of(label), little_at(body, at, 2), value, tags);
        at += 4 + value.size();
    }
}

void read_metadata(std::string_view body, Tags& tags) {
    for (size_t at = 2; at + 12 <= body.size();) {
        const std::string_view label = text_at(body, at + 12, little_at(body, at + 4, 2));
        const std::string_view value = text_at(body, at + 12 + label.size(), little_at(body, at + 8, 4));
        read_attribute(text_of(label), little_at(body, at + 6, 2), value, tags);
        at += 12 + label.size() + value.size();
    }
}

/// `data_start` is where the object of the packets begins.
void check_extent(std::string_view properties, InputFile& file, uint64_t data_start,
                  ContainerSurvey& survey) {
    constexpr uint64_t data_head_bytes = 50;
    const bool is_broadcast = (byte_at(properties, 64) & 1) != 0;  // then it states no size
    if (is_broadcast) return;
    const uint64_t size = little_at(properties, 16, 8);
    if (size > *file.size()) survey.missing_bytes = size - *file.size();
    // Taggers may leave the stated size as it was, so only the start of another file counts.
    if (size < *file.size() && size > 0 && file.read_at(size, 16) == file.read_at(0, 16))
        survey.unread_bytes = *file.size() - size;
    // ffmpeg takes packets of zeros at the end, as an unfinished download has them, for padding.
    const uint64_t packets = little_at(properties, 32, 4);
    const uint64_t last = data_start + data_head_bytes + (packets - 1) * little_at(properties, 68, 4);
    if (packets > 0 && last < *file.size() && is_all_zeros(file.read_at(last, 16)))
        survey.has_blank_end = true;
}

void read_object(uint64_t kind, std::string_view body, ContainerSurvey& survey) {
    switch (kind) {
        case stream_properties:
            survey.has_sound |= little_at(body, 0, 4) == audio_stream;
            survey.has_video |= little_at(body, 0, 4) == video_stream;
            break;
        case content_description: read_description(body, survey.tags); break;
        case extended_description: read_extended_description(body, survey.tags); break;
        case metadata:
        case metadata_library: read_metadata(body, survey.tags); break;
        case script_commands: survey.tags.unread.emplace_back("its script commands"); break;
        case content_branding: survey.tags.unread.emplace_back("its banner"); break;
        default: break;  // the others describe the code and the packets
    }
}

}  // namespace

ContainerSurvey survey_asf(InputFile& file) {
    constexpr size_t first_object = 30;
    constexpr size_t extension_head_bytes = object_head_bytes + 22;
    ContainerSurvey survey;
    const uint64_t header_size = little_at(file.read_at(16, 8), 0, 8);
    if (header_size > limits::tag_bytes) survey.tags.faults.push_back(tags_too_large());
    const std::string header = file.read_at(0, std::min<uint64_t>(header_size, limits::tag_bytes));
    for (std::string_view rest = text_at(header, first_object); !rest.empty();) {
        const uint64_t kind = little_at(rest, 0, 4);
        // The extension's own objects follow its head, and are read like the others.
        const uint64_t size = kind == header_extension ? extension_head_bytes : little_at(rest, 16, 8);
        if (size < object_head_bytes || size > rest.size()) {
            survey.tags.faults.emplace_back("its header is damaged, so some tags may be left out");
            break;
        }
        const std::string_view body = rest.substr(object_head_bytes, size - object_head_bytes);
        if (kind == file_properties) check_extent(body, file, header_size, survey);
        read_object(kind, body, survey);
        rest.remove_prefix(size);
    }
    // WM/Track is an older form of the track's number, which counts from 0.
    if (survey.tags.fields.contains("TRACKNUMBER")) survey.tags.fields.erase("TRACK");
    if (const std::optional<double> track = parse_real(survey.tags.first("TRACK")))
        survey.tags.fields["TRACK"] = {fmt::format("{}", *track + 1)};
    use_usual_names(survey.tags.fields);
    split_total(survey.tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    split_total(survey.tags.fields, "DISCNUMBER", "DISCTOTAL");
    return survey;
}

}  // namespace bitrender
