// The tracks, tags and attachments of a Matroska file (RFC 9559).
#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/containers/container_survey.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

namespace id {
constexpr uint64_t segment = 0x18538067, info = 0x1549A966, title = 0x7BA9;
constexpr uint64_t tracks = 0x1654AE6B, track_type = 0x83, track_name = 0x536E;
constexpr uint64_t attachments = 0x1941A469, attached_file = 0x61A7, file_name = 0x466E, file_type = 0x4660,
                   file_data = 0x465C, file_description = 0x467E;
constexpr uint64_t tags = 0x1254C367, tag = 0x7373, targets = 0x63C0, target_level = 0x68CA,
                   target_chapter = 0x63C4, target_attachment = 0x63C6, simple_tag = 0x67C8,
                   tag_name = 0x45A3, tag_text = 0x4487, tag_bytes = 0x4485;
}  // namespace id

constexpr uint64_t video_track = 1, audio_track = 2;
constexpr uint64_t track_level = 30, album_level = 50;

struct Head {
    uint64_t id;
    size_t bytes;
    std::optional<uint64_t> body_bytes;  ///< a file that was written to a pipe leaves it open
};

/// The zeros in front of a number say how many bytes it takes.
size_t width_at(std::string_view bytes, size_t at) {
    return 1 + std::countl_zero(static_cast<uint8_t>(byte_at(bytes, at)));
}

std::optional<Head> head_of(std::string_view bytes) {
    const size_t id_width = width_at(bytes, 0);
    const size_t size_width = width_at(bytes, id_width);
    if (id_width > 4 || size_width > 8 || id_width + size_width > bytes.size()) return {};
    const uint64_t all_ones = (uint64_t{1} << 7 * size_width) - 1;
    Head head{.id = big_at(bytes, 0, id_width), .bytes = id_width + size_width};
    if (const uint64_t size = big_at(bytes, id_width, size_width) & all_ones; size != all_ones)
        head.body_bytes = size;
    return head;
}

struct Element {
    uint64_t id;
    std::string_view body;
};

std::vector<Element> elements_in(std::string_view bytes) {
    std::vector<Element> elements;
    while (const std::optional<Head> head = head_of(bytes)) {
        elements.push_back(
            {.id = head->id, .body = text_at(bytes, head->bytes, head->body_bytes.value_or(0))});
        bytes.remove_prefix(head->bytes + elements.back().body.size());
    }
    return elements;
}

std::string_view child(std::string_view parent, uint64_t wanted) {
    const std::vector<Element> elements = elements_in(parent);
    const auto found = std::ranges::find(elements, wanted, &Element::id);
    return found == elements.end() ? std::string_view{} : found->body;
}

uint64_t number_in(std::string_view parent, uint64_t wanted) {
    const std::string_view bytes = child(parent, wanted);
    return big_at(bytes, 0, bytes.size());
}

std::string text_in(std::string_view parent, uint64_t wanted) {
    return utf8_or_western(until_zero(child(parent, wanted)));
}

void read_attachment(std::string_view attachment, Tags& tags) {
    const std::string name = text_in(attachment, id::file_name);
    const std::string type = text_in(attachment, id::file_type);
    Artwork picture = Artwork::of_image(std::string{child(attachment, id::file_data)});
    if (type.starts_with("image/")) {
        picture.mime_type = type;
    } else if (picture.size.width == 0) {
        tags.unread.push_back(fmt::format("the attachment \"{}\"", name));
        return;
    }
    picture.description = text_in(attachment, id::file_description);
    // Only its name tells what a picture shows.
    if (lower(name).find("back") != std::string::npos) {
        picture.role = Artwork::back_cover;
    } else if (!lower(name).starts_with("cover") && !tags.pictures.empty()) {
        picture.role = Artwork::other;
    }
    tags.pictures.push_back(std::move(picture));
}

/// Muxers note these of the coded track. They are no tags of the recording.
bool is_statistic(const std::string& name) {
    return name == "DURATION" || name == "BPS" || name == "NUMBER_OF_FRAMES" || name == "NUMBER_OF_BYTES" ||
           name.starts_with("_STATISTICS_") || name == "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
}

void read_tag(std::string_view tag, Tags& tags) {
    const std::string_view targets = child(tag, id::targets);
    const bool is_of_a_part =
        number_in(targets, id::target_chapter) != 0 || number_in(targets, id::target_attachment) != 0;
    // ffmpeg states no level, and means the track.
    const uint64_t level = number_in(targets, id::target_level);
    for (const Element& simple : elements_in(tag)) {
        if (simple.id != id::simple_tag) continue;
        const std::string label = upper(text_in(simple.body, id::tag_name));
        if (is_statistic(label)) continue;
        const bool is_of_known_level = level == 0 || level == track_level || level == album_level;
        if (is_of_a_part || !is_of_known_level || label.empty() ||
            !child(simple.body, id::tag_bytes).empty()) {
            tags.unread.push_back(fmt::format("the Matroska tag \"{}\"{}", label,
                                              is_of_a_part ? " of a chapter or an attachment" : ""));
            continue;
        }
        tags.add(name_of_matroska_tag(label, level == album_level), text_in(simple.body, id::tag_text));
        if (!child(simple.body, id::simple_tag).empty())
            tags.unread.push_back(fmt::format("the tags inside the Matroska tag \"{}\"", label));
    }
}

/// `header` gets the name of the track, which counts for less than a title among the tags.
void read_section(uint64_t section, std::string_view body, ContainerSurvey& survey, Tags& header) {
    for (const Element& element : elements_in(body)) {
        if (section == id::tracks) {
            const bool is_sound = number_in(element.body, id::track_type) == audio_track;
            if (is_sound && !survey.has_sound) header.add("TITLE", text_in(element.body, id::track_name));
            survey.has_sound |= is_sound;
            survey.has_video |= number_in(element.body, id::track_type) == video_track;
        }
        if (element.id == id::attached_file) read_attachment(element.body, survey.tags);
        if (element.id == id::tag) read_tag(element.body, survey.tags);
    }
}

}  // namespace

ContainerSurvey survey_matroska(InputFile& file) {
    constexpr size_t longest_head = 12;
    ContainerSurvey survey;
    Tags segment_tags;
    Tags track_tags;
    uint64_t at = 0;
    while (const std::optional<Head> head = head_of(file.read_at(at, longest_head))) {
        at += head->bytes;
        const uint64_t size = head->body_bytes.value_or(0);
        if (at + size > *file.size() && survey.missing_bytes == 0)
            survey.missing_bytes = at + size - *file.size();
        if (head->id == id::segment) continue;  // on to what it holds
        if (head->id == id::info) {
            segment_tags.fill_in(
                "TITLE", text_in(file.read_at(at, std::min<uint64_t>(size, limits::tag_bytes)), id::title));
        } else if (head->id == id::tracks || head->id == id::tags || head->id == id::attachments) {
            if (size <= limits::tag_bytes) {
                read_section(head->id, file.read_at(at, size), survey, track_tags);
            } else {
                survey.tags.faults.push_back(tags_too_large());
            }
        }
        at += size;
    }
    survey.tags.merge(std::move(segment_tags), "the Matroska header");
    survey.tags.merge(std::move(track_tags), "the header of the Matroska track");
    use_usual_names(survey.tags.fields);
    split_total(survey.tags.fields, "TRACKNUMBER", "TRACKTOTAL");
    split_total(survey.tags.fields, "DISCNUMBER", "DISCTOTAL");
    return survey;
}

}  // namespace bitrender
