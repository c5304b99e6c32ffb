#include "io/formats/ffmpeg_types.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "io/containers/caf.hpp"
#include "io/file/bytes.hpp"
#include "io/file/child_process.hpp"
#include "io/file/paths.hpp"
#include "io/tags/formats/id3.hpp"

namespace bitrender {
namespace {

using namespace std::string_view_literals;
/// Gives 0 if no frame starts here.
using FrameSize = size_t (*)(std::string_view head);

constexpr size_t frame_head_bytes = 10;

size_t adts_frame_size(std::string_view head) {
    const bool is_frame = (big_at(head, 0, 2) & 0xFFF6) == 0xFFF0 && (byte_at(head, 2) >> 2 & 15) < 13;
    const size_t size = big_at(head, 3, 3) >> 5 & 0x1FFF;
    return is_frame && size > 7 ? size : 0;
}

/// ATSC A/52, table 5.18 and annex E.
size_t ac3_frame_size(std::string_view head) {
    constexpr size_t kilobits[] = {32,  40,  48,  56,  64,  80,  96,  112, 128, 160,
                                   192, 224, 256, 320, 384, 448, 512, 576, 640};
    constexpr size_t rates[] = {48'000, 44'100, 32'000};
    const uint64_t version = byte_at(head, 5) >> 3;
    if (big_at(head, 0, 2) != 0x0B77 || version > 16) return 0;
    if (version > 10) return 2 * ((big_at(head, 2, 2) & 0x7FF) + 1);
    const size_t rate_code = byte_at(head, 4) >> 6;
    const size_t size_code = byte_at(head, 4) & 63;
    if (rate_code >= std::size(rates) || size_code / 2 >= std::size(kilobits)) return 0;
    const size_t padding = rates[rate_code] == 44'100 ? size_code % 2 : 0;
    return 2 * (kilobits[size_code / 2] * 96'000 / rates[rate_code] + padding);
}

/// Other sound starts with a sync word now and then, but not with several frames in a row.
template <FrameSize size_of>
bool starts_with_frames(InputFile& file) {
    constexpr int telling_frames = 4;
    size_t at = 0;
    for (int frame = 0; frame < telling_frames; ++frame) {
        const std::string_view bytes = file.peek(at + frame_head_bytes);
        if (frame > 0 && bytes.size() == at) return true;
        const size_t size = size_of(text_at(bytes, at));
        if (size == 0) return false;
        at += size;
    }
    return true;
}

bool starts_with(InputFile& file, std::string_view mark) {
    return file.peek(mark.size()) == mark;
}

bool is_mp4(InputFile& file) {
    return text_at(file.peek(8), 4) == "ftyp";
}

/// In words of 16 or 14 bits, in either byte order.
bool is_dts(InputFile& file) {
    return starts_with(file, "\x7F\xFE\x80\x01") || starts_with(file, "\xFE\x7F\x01\x80") ||
           starts_with(file, "\x1F\xFF\xE8\x00\x07"sv) || starts_with(file, "\xFF\x1F\x00\xE8"sv);
}

bool is_monkeys_audio(InputFile& file) {
    const uint64_t version = little_at(file.peek(6), 4, 2);
    return starts_with(file, "MAC ") && version >= 3000 && version < 5000;
}

bool is_caf_for_ffmpeg(InputFile& file) {
    const CafAlac alac = alac_in_caf(file);
    return alac == CafAlac::without_depth ||
           (alac == CafAlac::deep_pairs && find_program("ffmpeg") && find_program("ffprobe"));
}

constexpr FfmpegType types[] = {
    {.name = "caf", .demuxer = "caf", .has_mark = is_caf_for_ffmpeg, .survey = survey_caf},
    {.name = "m4a", .demuxer = "mov", .extensions = "m4a m4b alac", .has_mark = is_mp4, .survey = survey_mp4},
    {.name = "mka",
     .demuxer = "matroska",
     .extensions = "mka",
     .has_mark = [](InputFile& file) { return starts_with(file, "\x1A\x45\xDF\xA3"); },
     .survey = survey_matroska},
    {.name = "wma",
     .demuxer = "asf",
     .extensions = "wma",
     .has_mark = [](InputFile& file) { return starts_with(file, "\x30\x26\xB2\x75\x8E\x66\xCF\x11"); },
     .survey = survey_asf},
    {.name = "ape",
     .demuxer = "ape",
     .extensions = "ape",
     .has_mark = is_monkeys_audio,
     .states_length = true},
    {.name = "tta",
     .demuxer = "tta",
     .extensions = "tta",
     .has_mark = [](InputFile& file) { return starts_with(file, "TTA1"); },
     .survey = survey_tta,
     .states_length = true},
    {.name = "tak",
     .demuxer = "tak",
     .extensions = "tak",
     .has_mark = [](InputFile& file) { return starts_with(file, "tBaK"); },
     .states_length = true},
    {.name = "shn",
     .demuxer = "shn",
     .extensions = "shn",
     .has_mark = [](InputFile& file) { return starts_with(file, "ajkg"); }},
    {.name = "aac", .demuxer = "aac", .extensions = "aac", .has_mark = starts_with_frames<adts_frame_size>},
    {.name = "ac3",
     .demuxer = "ac3",
     .extensions = "ac3 eac3",
     .has_mark = starts_with_frames<ac3_frame_size>},
    {.name = "dts", .demuxer = "dts", .extensions = "dts", .has_mark = is_dts},
    {.name = "dts",
     .demuxer = "dtshd",
     .extensions = "dtshd",
     .has_mark = [](InputFile& file) { return starts_with(file, "DTSHDHDR"); }},
};

}  // namespace

const FfmpegType* ffmpeg_type_by_mark(InputFile& file) {
    for (const FfmpegType& type : types) {
        if (type.has_mark(file)) return &type;
    }
    return nullptr;
}

const FfmpegType* ffmpeg_type_by_extension(std::string_view path) {
    if (extension_of(path).empty()) return nullptr;
    for (const FfmpegType& type : types) {
        if (std::ranges::count(split(type.extensions, ' '), extension_of(path)) > 0) return &type;
    }
    return nullptr;
}

std::optional<uint64_t> first_gap_between_frames(InputFile& file) {
    file.seek(0);
    const FrameSize size_of =
        adts_frame_size(file.peek(frame_head_bytes)) > 0 ? adts_frame_size : ac3_frame_size;
    if (size_of(file.peek(frame_head_bytes)) == 0) return {};
    while (!file.peek(1).empty()) {
        const std::string_view head = file.peek(frame_head_bytes);
        const uint64_t size =
            std::max<uint64_t>(size_of(head), id3v2_size(head));  // broadcasts have tags on the way
        if (size == 0 || size > *file.size() - file.position()) return file.position();
        file.skip(size);
    }
    return {};
}

}  // namespace bitrender
