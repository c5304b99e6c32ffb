#include "io/tags/formats/id3_frames.hpp"

#include <taglib/id3v2framefactory.h>
#include <taglib/id3v2header.h>
#include <taglib/id3v2synchdata.h>
#include <taglib/id3v2tag.h>
#include <taglib/unknownframe.h>
#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/taglib_types.hpp"

namespace bitrender {
namespace {

namespace id3 = TagLib::ID3v2;

constexpr size_t header_bytes = 10;
constexpr uint64_t unsynchronised_flag = 0x80, extended_header_flag = 0x40;
/// TagLib unpacks with no bound, and zlib packs up to a thousand bytes into one.
constexpr size_t most_packed_bytes = limits::tag_bytes / 1000;

std::string syncsafe(uint64_t value) {
    return big((value & 0x7F) | (value << 1 & 0x7F00) | (value << 2 & 0x7F0000) | (value << 3 & 0x7F000000),
               4);
}

bool is_frame_id(std::string_view id) {
    return id.size() >= 3 &&
           std::ranges::all_of(id, [](char c) { return is_digit(c) || (c >= 'A' && c <= 'Z') || c == ' '; });
}

bool is_between_frames(std::string_view frames, uint64_t at) {
    return at <= frames.size() &&
           (is_all_zeros(text_at(frames, at, 16)) || is_frame_id(text_at(frames, at, 4)));
}

/// Of the body of the frame that `frames` starts with.
uint64_t body_size(std::string_view frames, unsigned version) {
    if (version == 2) return big_at(frames, 3, 3);
    const uint64_t whole_bytes = big_at(frames, 4, 4);
    if (version == 3) return whole_bytes;
    // iTunes has written the sizes of version 2.3 into tags of version 2.4.
    const uint64_t by_the_book = syncsafe_at(frames, 4);
    const bool fits =
        (whole_bytes & 0x80808080) == 0 && is_between_frames(frames, header_bytes + by_the_book);
    return !fits && is_between_frames(frames, header_bytes + whole_bytes) ? whole_bytes : by_the_book;
}

bool is_packed(std::string_view frame, unsigned version) {
    return version > 2 && (byte_at(frame, 9) & (version == 3 ? 0x80 : 0x08)) != 0;
}

std::unique_ptr<id3::Frame> parse(std::string_view frame, std::string_view tag_header) {
    id3::Header header{taglib_bytes(tag_header)};
    const id3::Header* unchanged = &header;
    return std::unique_ptr<id3::Frame>{
        id3::FrameFactory::instance()->createFrame(taglib_bytes(frame), unchanged)};
}

}  // namespace

uint64_t syncsafe_at(std::string_view bytes, size_t at) {
    uint64_t value = 0;
    for (size_t i = 0; i < 4; ++i) value = value << 7 | (byte_at(bytes, at + i) & 0x7F);
    return value;
}

Id3Frames split_id3(std::string_view tag) {
    const std::string_view header = tag.substr(0, header_bytes);
    const auto version = static_cast<unsigned>(byte_at(header, 3));
    const uint64_t flags = byte_at(header, 5);
    if (version < 2 || version > 4) return {.is_whole = false};
    std::string_view rest = text_at(tag, header_bytes, syncsafe_at(header, 6));
    std::string decoded;
    if (version < 4 && (flags & unsynchronised_flag) != 0 && !rest.empty()) {
        decoded = plain(id3::SynchData::decode(taglib_bytes(rest)));
        rest = decoded;
    }
    // Some taggers set the flag, and write no such header.
    if ((flags & extended_header_flag) != 0 && !is_frame_id(rest.substr(0, 4)))
        rest = text_at(rest, version == 3 ? 4 + big_at(rest, 0, 4) : syncsafe_at(rest, 0));

    const size_t id_bytes = version == 2 ? 3 : 4;
    const size_t head_bytes = version == 2 ? 6 : 10;
    Id3Frames result;
    size_t packed_bytes = 0;
    while (rest.size() >= head_bytes && is_frame_id(until_zero(rest.substr(0, id_bytes)))) {
        const uint64_t size = body_size(rest, version);
        if (size > rest.size() - head_bytes) break;
        std::string bytes{rest.substr(0, head_bytes + size)};
        rest.remove_prefix(bytes.size());
        if (size == 0) continue;
        if (version == 4) bytes.replace(4, 4, syncsafe(size));
        Id3Frame& frame =
            result.frames.emplace_back(Id3Frame{.id = std::string{until_zero(text_at(bytes, 0, id_bytes))}});
        if (is_packed(bytes, version)) packed_bytes += size;
        if (!is_packed(bytes, version) || packed_bytes <= most_packed_bytes)
            frame.parsed = parse(bytes, header);
        if (dynamic_cast<id3::UnknownFrame*>(frame.parsed.get())) frame.body = bytes.substr(head_bytes);
    }
    result.is_whole = is_all_zeros(rest);
    return result;
}

std::string render_id3_frame(std::unique_ptr<id3::Frame> frame) {
    id3::Tag tag;
    tag.addFrame(frame.release());
    const std::string bytes = plain(tag.render(id3::v4)).substr(header_bytes);
    if (byte_at(bytes, 0) == 0) return "";
    return bytes.substr(0, header_bytes + syncsafe_at(bytes, 4));
}

std::unique_ptr<id3::Frame> parse_id3_frame(std::string_view bytes) {
    return parse(bytes, "ID3" + big(0x040000, 3) + syncsafe(bytes.size()));
}

}  // namespace bitrender
