#include "io/formats/format_table.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/file/paths.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/wavpack_correction.hpp"
#include "io/sacd/sectors.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/outer_tags.hpp"

namespace bitrender {
namespace {

constexpr uint64_t sacd_lead_in_bytes = sacd::master_toc_sectors[0] * sacd::sector_bytes;

/// A data disc names itself in its first sectors. So this is an SACD that has lost its tables, or a download
/// that never finished.
bool is_blank_image(InputFile& file) {
    return extension_of(file.name()) == "iso" && is_all_zeros(file.peek(sacd_lead_in_bytes));
}

using Holds = Format::Holds;
using OpenReader = std::unique_ptr<Reader> (*)(SoundInput);

constexpr size_t head_bytes = 12;

/// Of the formats that start with an unmistakable mark. Null for all others.
OpenReader reader_by_mark(InputFile& file) {
    const std::string head{file.peek(head_bytes)};
    if (head.starts_with("DSD ")) return read_dsf;
    if (head.starts_with("FRM8")) return read_dsdiff;
    if (head.starts_with("wvpk")) return read_wavpack;
    if (is_flac(file)) return read_flac;
    if (is_sample_dump(file)) return read_sample_dump;
    const std::optional<WavCoding> coding = wav_coding(file);
    if (coding == WavCoding::plain) return read_wav;
    if (coding == WavCoding::mpeg) return read_mp3;
    if (head.starts_with("caff") && ffmpeg_type_by_mark(file)) return nullptr;
    return has_sndfile_mark(file) ? read_sndfile : nullptr;
}

/// Some taggers leave their padding out of the tag's size. A few formats start with zeros of their own.
void skip_padding_before_mark(InputFile& file) {
    constexpr size_t most_padding = 1 << 16;
    if (!is_all_zeros(file.peek(1))) return;
    const std::string_view head = file.peek(most_padding);
    const size_t zeros = std::min(head.find_first_not_of('\0'), head.size());
    InputFile rest = InputFile::of_bytes(file.name(), std::string{head.substr(zeros)});
    if (reader_by_mark(rest) || ffmpeg_type_by_mark(rest)) file.skip(zeros);
}

/// An MP3 file has no mark, but often an ID3 tag and then anything at all before its first frame.
OpenReader reader_by_guess(SoundInput& input, bool had_id3_tag) {
    InputFile& file = input.file;
    file.make_seekable();
    input.outer_tags.merge(take_trailing_tags(file), "a tag at the end of the file");
    return is_mp3(file) || (had_id3_tag && !is_known_to_sndfile(file)) ? read_mp3 : read_sndfile;
}

bool lacks_header(const Format* format) {
    return format && !format->has_header();
}

std::unique_ptr<Reader> read_headerless(const Format& format, SoundInput input, const InputOptions& hints) {
    if (format.name == "txt") return read_text(std::move(input), hints);
    return format.name == "raw" ? read_raw_pcm(std::move(input), hints)
                                : read_raw_dsd(std::move(input), hints);
}

/// A recording of a broadcast may start within a frame, and then only its name tells what it is.
const FfmpegType* unmarked_stream(InputFile& file, std::string_view path) {
    const FfmpegType* named = ffmpeg_type_by_extension(path);
    if (!named || is_mp3(file)) return nullptr;
    const std::string_view name = named->name;
    return name == "aac" || name == "ac3" || name == "dts" ? named : nullptr;
}

/// Films and pictures come in the same containers.
bool holds_only_sound(InputFile& file, const FfmpegType& type) {
    if (!type.survey) return true;
    file.make_seekable();
    const ContainerSurvey survey = type.survey(file);
    return survey.has_sound && !survey.has_video;
}

void refuse_hints(const InputFile& file, const InputOptions& hints) {
    const char* flag = hints.rate != 0            ? "--in-rate"
                       : hints.channels != 0      ? "--in-channels"
                       : !hints.bits.empty()      ? "--in-bits"
                       : !hints.layout.empty()    ? "--in-layout"
                       : !hints.bit_order.empty() ? "--in-bit-order"
                                                  : nullptr;
    if (flag)
        file.refuse(fmt::format(
            "{} describes only input with no header; remove it, or add --in-format raw, raw-dsd or txt",
            flag));
}

const Format* format_with(std::string_view extension) {
    for (const Format& format : formats()) {
        if (std::ranges::count(format.extensions, extension) > 0) return &format;
    }
    return nullptr;
}

}  // namespace

bool Format::can_hold(Kind kind) const {
    return holds == Holds::anything || (kind == Kind::pcm && holds != Holds::bits) ||
           (kind == Kind::bits && holds != Holds::pcm);
}

const std::vector<Format>& formats() {
    static const std::vector<Format> table = [] {
        const auto any = [](Depth) { return true; };
        const auto whole = [](Depth depth) { return !depth.is_float; };
        const auto dop_in = [](auto carrier) {
            return [carrier](SoundOutput output) { return write_dop(std::move(output), carrier); };
        };
        std::vector<Format> all{
            {"wav", {"wav", "wave", "bwf"}, Holds::pcm, write_wav, any},
            {"rf64", {"rf64"}, Holds::pcm, write_wav, any},
            {"flac", {"flac"}, Holds::pcm, write_flac, whole},
            {"dsf", {"dsf"}, Holds::bits, write_dsf},
            {"dff", {"dff", "dsdiff"}, Holds::bits, write_dsdiff, {}, 8},
            {"wv",
             {"wv", "wavpack"},
             Holds::pcm_or_bits,
             write_wavpack,
             [](Depth depth) { return depth.bits <= 32; },
             8},
            {"dop-wav", {"wav"}, Holds::bits, dop_in(write_wav), {}, 16},
            {"dop-flac", {"flac"}, Holds::bits, dop_in(write_flac), {}, 16},
            {"raw", {"raw", "pcm"}, Holds::pcm, write_raw_pcm, any, 1, false},
            {"raw-dsd", {"dsd"}, Holds::bits, write_raw_dsd, {}, 8, false},
            {"txt", {"txt"}, Holds::anything, write_text, {}, 1, false},
        };
        add_sndfile_formats(all);
        return all;
    }();
    return table;
}

const Format& find_format(std::string_view name) {
    std::vector<std::string> names;
    for (const Format& format : formats()) {
        if (same_name(format.name, name)) return format;
        names.push_back(format.name);
    }
    if (const Format* format = format_with(lower(name))) return *format;
    fail("there is no format \"{}\"; {}", name, suggest(name, names, "choose " + one_of(names)));
}

const Format* format_for_path(std::string_view path) {
    return format_with(extension_of(path));
}

std::unique_ptr<Reader> open_sound(const std::string& path, const InputOptions& hints, Notices& notices,
                                   ThreadPool* threads) {
    SoundInput input{InputFile{path}, notices, threads};
    if (input.file.peek(1).empty()) input.file.refuse("it is empty, so there is no sound to read");
    const Format* stated = hints.format.empty() ? nullptr : &find_format(hints.format);
    if (lacks_header(stated)) return read_headerless(*stated, std::move(input), hints);

    const bool has_id3_tag = id3v2_size(input.file.peek(id3v2_header_bytes)) > 0;
    input.outer_tags = read_leading_tags(input.file);
    if (has_id3_tag) skip_padding_before_mark(input.file);
    input.file.start_here();
    if (input.file.peek(1).empty())
        input.file.refuse("it holds an ID3 tag, but no sound after it; get a whole copy");
    const OpenReader marked = reader_by_mark(input.file);
    const FfmpegType* for_ffmpeg = marked ? nullptr : ffmpeg_type_by_mark(input.file);
    if (const Format* named = format_for_path(path); !stated && !marked && !for_ffmpeg && lacks_header(named))
        return read_headerless(*named, std::move(input), hints);

    refuse_hints(input.file, hints);
    const std::string name = input.file.name();
    const bool is_unmarked = !marked && !for_ffmpeg;
    if (is_unmarked && !stated && is_sacd(input.file)) return read_sacd(std::move(input), lower(hints.area));
    if (is_unmarked && is_blank_image(input.file))
        input.file.refuse("it is blank where a disc has its table of contents; get a whole copy");
    if (is_unmarked && extension_of(path) == "iso")
        input.file.refuse("it is no SACD image; bitrender cannot read the images of other discs");
    if (is_unmarked) for_ffmpeg = unmarked_stream(input.file, path);
    std::unique_ptr<Reader> reader;
    if (for_ffmpeg) {
        reader = read_through_ffmpeg(std::move(input), path, *for_ffmpeg);
    } else {
        const OpenReader open = marked ? marked : reader_by_guess(input, has_id3_tag);
        reader = open(std::move(input));
    }
    if (!stated || stated->holds != Holds::pcm) reader = unwrap_dop(std::move(reader), name, notices);
    if (stated && stated->name != reader->info().format) {
        fail("{}: it is {}, not {}; remove --in-format", name, reader->info().format, stated->name);
    }
    return reader;
}

bool looks_like_sound(const std::string& path, const InputOptions& hints) {
    if (extension_of(path) == "wvc")
        return false;  // it starts like a WavPack file, but is only a part of one
    const Format* format = format_for_path(path);
    if (!hints.format.empty() && lacks_header(&find_format(hints.format)))
        return format == &find_format(hints.format);
    if ((format && format->name != "txt") || ffmpeg_type_by_extension(path)) return true;
    // Bare MPEG frames have no mark. Speex cannot be read, but is not to be passed over as no sound.
    if (std::ranges::count(split("mp1 mp2 mpa mpga spx", ' '), extension_of(path)) > 0) return true;
    try {
        InputFile file{path};
        if (const uint64_t tag = id3v2_size(file.peek(id3v2_header_bytes))) return tag < file.size();
        if (const FfmpegType* type = ffmpeg_type_by_mark(file)) return holds_only_sound(file, *type);
        if (is_sacd(file) || is_blank_image(file)) return true;
        // Pictures and films use RIFF, FORM and Ogg too.
        const OpenReader marked = reader_by_mark(file);
        const std::string_view head = file.peek(head_bytes);
        const bool is_riff_or_form = head.starts_with("RIFF") || head.starts_with("FORM");
        if (is_riff_or_form) return text_at(head, 8) == "WAVE" || text_at(head, 8, 3) == "AIF";
        return marked && (marked != read_sndfile || !head.starts_with("OggS"));
    } catch (const Error&) {
        return false;
    }
}

bool is_sacd_image(const std::string& path) {
    if (path == "-" || !is_file(path) || status_of(path).value_or(FileStatus{}).size <= sacd_lead_in_bytes)
        return false;
    try {
        InputFile file{path};
        return !reader_by_mark(file) && is_sacd(file);
    } catch (const Error&) {
        return false;
    }
}

std::vector<std::string> companions_of(const std::string& path) {
    const std::optional<std::string> correction = find_correction_file(path);
    if (!correction) return {};
    return {*correction};
}

}  // namespace bitrender
