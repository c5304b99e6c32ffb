#include "io/formats/ffmpeg_probe.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

/// ffprobe's "flat" output, which has lines such as: streams.stream.0.codec_name="alac"
class Answers {
public:
    explicit Answers(std::string_view text) {
        for (const std::string& line : split(text, '\n')) {
            const size_t equals = line.find('=');
            if (equals != std::string::npos)
                values_[line.substr(0, equals)] = unquoted(line.substr(equals + 1));
        }
    }

    std::string text(const std::string& key) const { return values_.contains(key) ? values_.at(key) : ""; }
    uint64_t number(const std::string& key) const { return whole(text(key)); }

    /// Of the stream or the chapter whose keys start with `owner`.
    std::optional<Duration> time(const std::string& owner, const std::string& key) const {
        const std::vector<std::string> tick = split(text(owner + "time_base"), '/');
        if (tick.size() != 2 || whole(tick[1]) == 0 || !parse_real(text(owner + key))) return {};
        return Duration{number(owner + key) * whole(tick[0]), whole(tick[1])};
    }

private:
    static uint64_t whole(const std::string& text) {
        return static_cast<uint64_t>(std::clamp(parse_real(text).value_or(0), 0.0, 0x1p53));
    }

    static std::string unquoted(const std::string& value) {
        if (!value.starts_with('"')) return value;
        std::string text;
        for (size_t i = 1; i + 1 < value.size(); ++i) {
            char letter = value[i];
            if (letter == '\\') {
                letter = value[++i];
                if (letter == 'n') letter = '\n';
                if (letter == 'r') letter = '\r';
            }
            text += letter;
        }
        return text;
    }

    std::map<std::string, std::string> values_;
};

bool is_lossless(const std::string& codec, const std::string& profile) {
    return codec.starts_with("pcm_") || profile.starts_with("DTS-HD MA") ||
           std::ranges::count(
               split("alac ape flac mlp mp4als shorten tak truehd tta wavpack wmalossless", ' '), codec) > 0;
}

Depth depth_of(const std::string& sample_format, uint64_t stated_bits) {
    if (sample_format.starts_with("u8")) return {.bits = 8};
    if (sample_format.starts_with("s16")) return {.bits = 16};
    if (sample_format.starts_with("flt")) return {.bits = 32, .is_float = true};
    if (!sample_format.starts_with("s32")) return {.bits = 64, .is_float = true};
    return {.bits = stated_bits >= 8 && stated_bits < 32 ? static_cast<unsigned>(stated_bits) : 32};
}

/// From a name that "ffmpeg -layouts" lists, or from "3 channels (FL+FR+LFE)".
std::optional<Speakers> speakers_of(const std::string& layout) {
    constexpr std::pair<std::string_view, Speakers> named[] = {
        {"mono", 0x4},         {"stereo", 0x3},
        {"downmix", 0x3},      {"2.1", 0xB},
        {"3.0", 0x7},          {"3.0(back)", 0x103},
        {"4.0", 0x107},        {"quad", 0x33},
        {"quad(side)", 0x603}, {"3.1", 0xF},
        {"5.0", 0x37},         {"5.0(side)", 0x607},
        {"4.1", 0x10F},        {"5.1", 0x3F},
        {"5.1(side)", 0x60F},  {"6.0", 0x707},
        {"6.0(front)", 0x6C3}, {"hexagonal", 0x137},
        {"6.1", 0x70F},        {"6.1(back)", 0x13F},
        {"6.1(front)", 0x6CB}, {"7.0", 0x637},
        {"7.0(front)", 0x6C7}, {"7.1", 0x63F},
        {"7.1(wide)", 0xFF},   {"7.1(wide-side)", 0x6CF},
        {"octagonal", 0x737}};
    if (layout.empty() || layout == "unknown" || layout.ends_with(" channels")) return {};
    for (const auto& [name, speakers] : named) {
        if (name == layout) return speakers;
    }
    const size_t open = layout.find('(');
    if (open == std::string::npos) return 0;
    const std::vector<std::string> known =
        split("FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR", ' ');
    Speakers speakers = 0;
    for (const std::string& name : split(layout.substr(open + 1, layout.size() - open - 2), '+')) {
        const auto found = std::ranges::find(known, name);
        if (found == known.end()) break;
        const Speakers one = Speakers{1} << (found - known.begin());
        if (one <= speakers) return 0;  // a mask cannot say another order
        speakers |= one;
    }
    return speakers;
}

std::vector<Marker> chapters_in(const Answers& answers) {
    std::vector<Marker> chapters;
    while (true) {
        const std::string chapter = fmt::format("chapters.chapter.{}.", chapters.size());
        const std::optional<Duration> start = answers.time(chapter, "start");
        if (!start) return chapters;
        // Only an end that leaves a gap or an overlap says anything.
        if (!chapters.empty() && chapters.back().end.value_or(*start).at(1000) == start->at(1000))
            chapters.back().end.reset();
        chapters.push_back({.start = *start,
                            .end = answers.time(chapter, "end"),
                            .name = answers.text(chapter + "tags.title"),
                            .is_chapter = true});
    }
}

}  // namespace

Probe probe_sound(const FfmpegPrograms& programs) {
    const std::string entries =
        "stream=codec_name,profile,sample_fmt,sample_rate,channels,channel_layout,bits_per_raw_sample,"
        "time_base,duration_ts:chapter=time_base,start,end:chapter_tags=title";
    const std::unique_ptr<ChildProcess> process =
        programs.start_ffprobe({"-select_streams", "a", "-of", "flat", "-show_entries", entries});
    constexpr size_t piece_bytes = 1 << 16;
    std::string text;
    while (text.size() < limits::tag_bytes) {
        const std::string_view piece = process->read(piece_bytes);
        if (piece.empty()) break;
        text += piece;
    }
    programs.require_success(*process, "ffprobe");

    const Answers answers{text};
    const std::string stream = "streams.stream.0.";
    Probe probe{.codec = answers.text(stream + "codec_name"),
                .rate = answers.number(stream + "sample_rate"),
                .channels = answers.number(stream + "channels"),
                .speakers = speakers_of(answers.text(stream + "channel_layout")),
                .length = answers.time(stream, "duration_ts"),
                .chapters = chapters_in(answers),
                .has_more_streams = !answers.text("streams.stream.1.codec_name").empty()};
    probe.is_lossy = !is_lossless(probe.codec, answers.text(stream + "profile"));
    if (!probe.is_lossy)
        probe.depth =
            depth_of(answers.text(stream + "sample_fmt"), answers.number(stream + "bits_per_raw_sample"));
    return probe;
}

}  // namespace bitrender
