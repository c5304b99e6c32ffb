// MP4 (ISO 14496-12): its tracks, its tags, and where its sound starts and ends.
#include <fmt/format.h>
#include <algorithm>
#include <sstream>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "io/containers/container_survey.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/mp4_items.hpp"

namespace bitrender {
namespace {

/// The index of a long audiobook comes on top of its tags.
constexpr uint64_t largest_movie_box = 2 * limits::tag_bytes;
/// Weeks of sound. Longer times are damage, and could overflow.
constexpr uint64_t most_ticks = uint64_t{1} << 40;

void name_box(std::string_view type, Tags& tags) {
    if (type != "free" && type != "skip")
        tags.unread.push_back(fmt::format("the MP4 box \"{}\"", utf8_or_western(type)));
}

/// Walks the outermost boxes, and returns the body of "moov".
std::string find_movie(InputFile& file, ContainerSurvey& survey) {
    constexpr std::string_view structure = "ftyp moov mdat wide moof mfra sidx styp pdin";
    std::string movie;
    for (uint64_t at = 0; at < *file.size();) {
        const std::string head = file.read_at(at, 16);
        const std::string_view type = text_at(head, 4, 4);
        const uint64_t room = *file.size() - at;
        const uint64_t head_bytes = big_at(head, 0, 4) == 1 ? 16 : 8;
        uint64_t size = head_bytes == 16 ? big_at(head, 8, 8) : big_at(head, 0, 4);
        if (size == 0) size = room;
        const bool is_structure = type.size() == 4 && structure.find(type) != std::string_view::npos;
        if (size < head_bytes || size > room) {
            if (is_structure && size > room) survey.missing_bytes = size - room;
            if (!is_structure) survey.tags.unread.emplace_back("the bytes after its last MP4 box");
            break;
        }
        if (type == "ftyp" && !movie.empty()) {  // another file begins
            survey.unread_bytes = room;
            break;
        }
        if (!is_structure && !is_all_zeros(type)) name_box(type, survey.tags);
        if (type == "moov" && size > largest_movie_box) {
            survey.tags.faults.push_back(tags_too_large());
        } else if (type == "moov" && movie.empty()) {
            movie = file.read_at(at + head_bytes, size - head_bytes);
        }
        at += size;
    }
    return movie;
}

void read_metadata(std::string_view meta, Tags& tags) {
    // QuickTime leaves out the version and the flags.
    const std::string_view boxes = text_at(meta, text_at(meta, 4, 4) == "hdlr" ? 0 : 4);
    for (const Mp4Box& box : mp4_boxes(boxes)) {
        if (box.type == "ilst") {
            tags.merge(parse_mp4_items(box.body, mp4_box_at(boxes, "keys")), "a second list of tags");
        } else if (box.type == "ID32") {
            tags.merge(parse_id3v2(text_at(box.body, 6)), "the ID3 tag");
        } else if (box.type != "hdlr" && box.type != "keys") {
            name_box(box.type, tags);
        }
    }
}

void read_user_data(std::string_view user_data, Tags& tags) {
    for (const Mp4Box& box : mp4_boxes(user_data)) {
        if (box.type == "meta") {
            read_metadata(box.body, tags);
        } else if (box.type != "chpl") {  // ffmpeg gives us the chapters
            name_box(box.type, tags);
        }
    }
}

/// Ticks a second, from an "mvhd" or an "mdhd" box.
Rate time_scale(std::string_view header) {
    return big_at(header, byte_at(header, 0) == 1 ? 20 : 12, 4);
}

/// The sum of the packets' durations, which is right even where the track's header is not.
uint64_t ticks_in(std::string_view track) {
    const std::string_view table = mp4_box_at(track, "mdia/minf/stbl/stts");
    uint64_t ticks = 0;
    for (size_t at = 8; at + 8 <= table.size(); at += 8)
        ticks += big_at(table, at, 4) * big_at(table, at + 4, 4);
    return ticks < most_ticks ? ticks : 0;
}

/// The last packet may be shorter.
bool has_even_packets(std::string_view track) {
    const std::string_view table = mp4_box_at(track, "mdia/minf/stbl/stts");
    return big_at(table, 4, 4) == 1 || (big_at(table, 4, 4) == 2 && big_at(table, 16, 4) == 1);
}

struct Edit {
    uint64_t length;  ///< in the movie's ticks
    uint64_t start;   ///< in the track's
};

/// Without the empty ones, which only delay the track against others.
std::vector<Edit> edits_of(std::string_view track) {
    const std::string_view list = mp4_box_at(track, "edts/elst");
    const size_t width = byte_at(list, 0) == 1 ? 8 : 4;
    std::vector<Edit> edits;
    for (size_t at = 8; at + 2 * width + 4 <= list.size(); at += 2 * width + 4) {
        const Edit edit{.length = big_at(list, at, width), .start = big_at(list, at + width, width)};
        if (byte_at(list, at + width) < 0x80 && edit.start < most_ticks && edit.length < most_ticks)
            edits.push_back(edit);
    }
    return edits;
}

/// iTunes states the priming, the padding and the length in hexadecimal, after a first number of no meaning.
std::optional<PlayedPart> part_by_itunes(const std::string& text, Duration whole) {
    constexpr uint64_t slack = 4096;  // encoders differ in whether the track counts the padding
    uint64_t unused = 0;
    uint64_t priming = 0;
    uint64_t padding = 0;
    uint64_t length = 0;
    std::istringstream numbers{text};
    if (!(numbers >> std::hex >> unused >> priming >> padding >> length)) return {};
    if (length == 0 || std::max({priming, padding, length}) >= most_ticks) return {};
    // A tagger may have copied the item from another file.
    if (priming + length > whole.samples + slack || priming + length + padding + slack < whole.samples)
        return {};
    return PlayedPart{.priming = {priming, whole.rate}, .length = {length, whole.rate}, .is_padded = true};
}

std::optional<PlayedPart> played_part(std::string_view movie, std::string_view track,
                                      const std::string& itunes_gaps) {
    const Rate movie_scale = time_scale(mp4_box_at(movie, "mvhd"));
    const Rate scale = time_scale(mp4_box_at(track, "mdia/mdhd"));
    const std::vector<Edit> edits = edits_of(track);
    if (scale == 0 || movie_scale == 0 || edits.size() > 1) return {};
    const uint64_t ticks = ticks_in(track);
    if (const std::optional<PlayedPart> part = part_by_itunes(itunes_gaps, {ticks, scale})) return part;

    const Edit edit = edits.empty() ? Edit{} : edits[0];
    PlayedPart part{.priming = {edit.start, scale}};
    const bool is_fragmented = !mp4_box_at(movie, "mvex").empty();
    if (is_fragmented) return part;
    part.length = {ticks - std::min(ticks, edit.start), scale};
    part.is_even = has_even_packets(track);
    // ALAC states the length of its last frame itself, and more exactly than the track may.
    const bool fills_last_frame = text_at(mp4_box_at(track, "mdia/minf/stbl/stsd"), 12, 4) != "alac";
    part.is_padded = fills_last_frame && edit.length > 0 && part.length.samples > 0;
    // The movie's ticks are often only milliseconds. An edit that ends within one of the track's end means
    // that.
    if (edit.length > 0 && edit.length + 1 < part.length.begun_at(movie_scale)) {
        part.length = {edit.length, movie_scale};
        part.is_padded = true;
    }
    return part;
}

}  // namespace

ContainerSurvey survey_mp4(InputFile& file) {
    ContainerSurvey survey;
    const std::string movie = find_movie(file, survey);
    std::string_view sound_track;
    for (const Mp4Box& box : mp4_boxes(movie)) {
        if (box.type == "udta") read_user_data(box.body, survey.tags);
        if (box.type == "meta") read_metadata(box.body, survey.tags);
        if (box.type != "trak") continue;
        const std::string_view handler = text_at(mp4_box_at(box.body, "mdia/hdlr"), 8, 4);
        survey.has_video |= handler == "vide";
        if (handler == "soun" && sound_track.empty()) sound_track = box.body;
    }
    read_user_data(mp4_box_at(sound_track, "udta"), survey.tags);
    survey.has_sound = !sound_track.empty();
    // With no clock there is no length to hold the decoder to.
    survey.has_damaged_header = survey.has_sound && (time_scale(mp4_box_at(movie, "mvhd")) == 0 ||
                                                     time_scale(mp4_box_at(sound_track, "mdia/mdhd")) == 0);
    survey.played = played_part(movie, sound_track, survey.tags.first("ITUNSMPB"));
    // It describes the code, and would make a player cut the decoded sound once more.
    survey.tags.fields.erase("ITUNSMPB");
    return survey;
}

}  // namespace bitrender
