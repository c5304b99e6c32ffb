#include "io/tags/formats/id3_frames.hpp"

#include <taglib/id3v2framefactory.h>
#include <taglib/id3v2header.h>
#include <taglib/id3v2synchdata.h>
#include <taglib/unknownframe.h>
#include <algorithm>
#include <memory>

#include "base/encoding.hpp"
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

/// Older ids, each followed by its successor.
constexpr std::string_view newer_ids =
    " COM COMM CNT PCNT GEO GEOB GP1 GRP1 IPL TIPL IPLS TIPL MVI MVIN MVN MVNM POP POPM TAL TALB TBP TBPM "
    "TCM TCOM"
    " TCO TCON TCP TCMP TCR TCOP TDA TDAT TDY TDLY TEN TENC TFT TFLT TIM TIME TKE TKEY TLA TLAN TLE TLEN TMT "
    "TMED"
    " TOA TOPE TOF TOFN TOL TOLY TOR TDOR TORY TDOR TOT TOAL TP1 TPE1 TP2 TPE2 TP3 TPE3 TP4 TPE4 TPA TPOS "
    "TPB TPUB"
    " TRC TSRC TRK TRCK TS2 TSO2 TSA TSOA TSC TSOC TSP TSOP TSS TSSE TST TSOT TT1 TIT1 TT2 TIT2 TT3 TIT3 TXT "
    "TEXT"
    " TXX TXXX TYE TYER UFI UFID ULT USLT WAF WOAF WAR WOAR WAS WOAS WCP WCOP WPB WPUB WXX WXXX ";

std::string newest_id(std::string_view id) {
    const bool is_old = id.size() == 3 || id == "IPLS" || id == "TORY";
    const size_t at = is_old ? newer_ids.find(" " + std::string{id} + " ") : std::string_view::npos;
    return std::string{at == std::string_view::npos ? id : newer_ids.substr(at + id.size() + 2, 4)};
}

class FrameWalk {
public:
    /// `packed_budget` is how many compressed bytes may be unpacked.
    FrameWalk(unsigned version, uint64_t tag_flags, size_t packed_budget)
        : version_{version}, tag_flags_{tag_flags}, packed_budget_{packed_budget} {}

    Id3Frames split(std::string_view rest) {
        const size_t id_bytes = version_ == 2 ? 3 : 4;
        const size_t head_bytes = version_ == 2 ? 6 : 10;
        Id3Frames result;
        while (rest.size() >= head_bytes && is_frame_id(until_zero(rest.substr(0, id_bytes)))) {
            const uint64_t size = body_size(rest, version_);
            if (size > rest.size() - head_bytes) break;
            const uint64_t flags = version_ == 2 ? 0 : byte_at(rest, 9);
            const std::string id = newest_id(trim(until_zero(rest.substr(0, id_bytes))));
            if (size > 0) result.frames.push_back({id, unpack(rest.substr(head_bytes, size), flags)});
            rest.remove_prefix(head_bytes + size);
        }
        result.is_whole = is_all_zeros(rest);
        return result;
    }

private:
    std::optional<std::string> unpack(std::string_view body, uint64_t flags) {
        const bool is_older = version_ < 4;
        if (flags == 0 && (is_older || (tag_flags_ & unsynchronised_flag) == 0)) return std::string{body};
        const bool is_encrypted_or_grouped = (flags & (is_older ? 0x60 : 0x44)) != 0;
        const size_t packed_bytes = (flags & (is_older ? 0x80 : 0x08)) != 0 ? body.size() : 0;
        if (is_encrypted_or_grouped || packed_bytes > packed_budget_) return {};
        packed_budget_ -= packed_bytes;
        // Under an id that it does not know, TagLib unpacks a frame and leaves it at that.
        const id3::Header header{
            taglib_bytes("ID3" + big(version_, 1) + big(tag_flags_, 2) + syncsafe(body.size()))};
        const std::string size = is_older ? big(body.size(), 4) : syncsafe(body.size());
        const std::unique_ptr<id3::Frame> frame{id3::FrameFactory::instance()->createFrame(
            taglib_bytes("XXXX" + size + big(flags, 2) + std::string{body}), &header)};
        const auto* unpacked = dynamic_cast<const id3::UnknownFrame*>(frame.get());
        if (!unpacked || unpacked->data().isEmpty()) return {};
        return plain(unpacked->data());
    }

    unsigned version_;
    uint64_t tag_flags_;
    size_t packed_budget_;
};

}  // namespace

uint64_t syncsafe_at(std::string_view bytes, size_t at) {
    uint64_t value = 0;
    for (size_t i = 0; i < 4; ++i) value = value << 7 | (byte_at(bytes, at + i) & 0x7F);
    return value;
}

Id3Frames split_id3(std::string_view tag) {
    const auto version = static_cast<unsigned>(byte_at(tag, 3));
    const uint64_t flags = byte_at(tag, 5);
    std::string_view rest = text_at(tag, header_bytes, syncsafe_at(tag, 6));
    std::string decoded;
    if (version < 4 && (flags & unsynchronised_flag) != 0 && !rest.empty()) {
        decoded = plain(id3::SynchData::decode(taglib_bytes(rest)));
        rest = decoded;
    }
    // Some taggers set the flag, and write no such header.
    if ((flags & extended_header_flag) != 0 && !is_frame_id(rest.substr(0, 4)))
        rest = text_at(rest, version == 3 ? 4 + big_at(rest, 0, 4) : syncsafe_at(rest, 0));
    return FrameWalk{version, flags, most_packed_bytes}.split(rest);
}

Id3Frames split_inner_id3(std::string_view frames, unsigned version) {
    return FrameWalk{version, 0, 0}.split(frames);
}

std::string id3_frame_bytes(const std::string& id, const std::string& body) {
    return id + syncsafe(body.size()) + big(0, 2) + body;
}

// The encodings are Latin-1, UTF-16 with a byte-order mark, big-endian UTF-16, and UTF-8.
Id3Fields::Id3Fields(std::string_view body)
    : encoding_{static_cast<unsigned>(byte_at(body, 0))},
      rest_{text_at(body, 1)},
      is_big_endian_{encoding_ == 2},
      is_sound_{encoding_ <= 3} {}

std::string Id3Fields::text() {
    if (encoding_ != 1 && encoding_ != 2) return latin_text();
    size_t size = 0;
    while (size + 1 < rest_.size() && big_at(rest_, size, 2) != 0) size += 2;
    std::string_view units = rest_.substr(0, size);
    rest_ = text_at(rest_, size + 2);
    if (units.starts_with("\xFE\xFF") || units.starts_with("\xFF\xFE")) {
        is_big_endian_ = units.starts_with('\xFE');
        units.remove_prefix(2);
    }
    const std::optional<std::string> decoded = to_utf8(units, is_big_endian_ ? "UTF-16BE" : "UTF-16LE");
    is_sound_ = is_sound_ && decoded;
    return decoded.value_or("");
}

std::vector<std::string> Id3Fields::texts() {
    std::vector<std::string> all;
    while (!is_all_zeros(rest_)) all.push_back(text());
    return all;
}

// Taggers mix up Latin-1 and UTF-8 in both directions, and the bytes tell which it is.
std::string Id3Fields::latin_text() {
    const std::string_view text = until_zero(rest_);
    rest_ = text_at(rest_, text.size() + 1);
    return utf8_or_western(text);
}

std::string Id3Fields::bytes(size_t count) {
    std::string taken{rest_.substr(0, count)};
    rest_.remove_prefix(taken.size());
    return taken;
}

}  // namespace bitrender
