#include "io/containers/header_survey.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

constexpr size_t longest_header = 1 << 16;
constexpr size_t au_fields_bytes = 24;

bool is_au(std::string_view head) {
    return head.starts_with(".snd") || head.starts_with("dns.");
}

uint64_t au_field(std::string_view head, size_t at) {
    return head.starts_with(".snd") ? big_at(head, at, 4) : little_at(head, at, 4);
}

HeaderSurvey survey_au(InputFile& file, std::string_view head, Integrity& integrity) {
    const uint64_t declared = au_field(head, 8);
    const uint64_t held = *file.size() - std::min(*file.size(), au_field(head, 4));
    if (declared != UINT32_MAX && declared > held) integrity.missing_bytes = declared - held;
    if (declared != UINT32_MAX && declared < held) integrity.surplus_bytes = held - declared;
    return {.patches = {{8, big(UINT32_MAX, 4)}}};
}

std::vector<std::vector<std::string>> nist_fields(std::string_view head) {
    std::vector<std::vector<std::string>> fields;
    for (const std::string& line : split(head.substr(0, head.find("end_head")), '\n')) {
        if (std::vector<std::string> words = split(trim(line), ' '); words.size() >= 3)
            fields.push_back(std::move(words));
    }
    return fields;
}

std::optional<Position> nist_samples(std::string_view head) {
    for (const std::vector<std::string>& field : nist_fields(head)) {
        const double count = parse_real(field[2]).value_or(-1);
        if (field[0] == "sample_count" && count >= 0 && count < 0x1p53) return static_cast<Position>(count);
    }
    return {};
}

/// The first matrix is the rate, and the second has a column per sample.
Position matlab5_samples(std::string_view head) {
    const auto number_at = text_at(head, 126, 2) == "IM" ? little_at : big_at;
    return number_at(head, 128 + 8 + number_at(head, 132, 4) + 36, 4);
}

/// Of the first block of sound; libsndfile takes whatever follows that for more samples.
std::optional<Position> voc_samples(InputFile& file, std::string_view head, size_t frame_bytes) {
    constexpr uint64_t old_sound = 1, more_sound = 2, new_sound = 9;
    uint64_t at = 26;
    while (at < head.size() && byte_at(head, at) != old_sound && byte_at(head, at) != new_sound)
        at += 4 + little_at(head, at + 1, 3);
    if (at >= head.size()) return {};
    const uint64_t start = at + (byte_at(head, at) == old_sound ? 6 : 16);
    uint64_t end = at + 4 + little_at(head, at + 1, 3);
    if (end + 9 == file.size()) end += 8;  // SoX counts 8 bytes too few
    const std::string next = file.read_at(end, 4);
    const bool is_sound =
        byte_at(next, 0) == old_sound || byte_at(next, 0) == more_sound || byte_at(next, 0) == new_sound;
    if (is_sound && end + 4 + little_at(next, 1, 3) <= file.size())
        file.refuse("its sound is in several blocks, which libsndfile misreads; decode it with ffmpeg");
    return (end - std::min(end, start)) / frame_bytes;
}

/// In Wave64, libsndfile takes all that the extensible header describes for integers, floats and A-law too.
/// So it is shown the plain header of the true code.
void show_true_code(const ChunkedFile& chunks, HeaderPatches& patches) {
    constexpr uint64_t extensible_code = 0xFFFE, integer_code = 1;
    const std::string_view fmt = chunks.format_chunk("fmt ");
    const std::optional<uint64_t> start = chunks.start_of_format_chunk("fmt ");
    if (start && little_at(fmt, 0, 2) == extensible_code && little_at(fmt, 24, 2) != integer_code)
        patches[*start] = text_at(fmt, 24, 2);
}

}  // namespace

HeaderSurvey survey_chunks(InputFile& file, const ChunkLayout& layout, ChunkedFile& chunks,
                           const Integrity& integrity) {
    const std::optional<Chunk> sound = chunks.walk_to_sound();
    if (!sound) return {};
    const size_t format_chunks = chunks.format_chunks();
    const bool has_size = chunks.declared_size(*sound).has_value();
    const uint64_t size = *chunks.begin_sound(chunks.declared_size(*sound));
    const bool is_size_wrong = !has_size || integrity.missing_bytes > 0 || integrity.surplus_bytes > 0;
    chunks.leave_sound();
    chunks.walk_past_sound();

    // AIFF starts its sound with an offset and a block size, and CAF with a count of edits.
    uint64_t preamble = 0;
    if (sound->id == "SSND") preamble = 8 + big_at(file.read_at(sound->start, 4), 0, 4);
    if (!chunks.format_chunk("desc").empty()) preamble = 4;
    HeaderSurvey survey{
        .sound_bytes = size - std::min(size, preamble),
        .is_size_missing = !has_size,
        .channel_layout = std::string{chunks.format_chunk(sound->id == "SSND" ? "CHAN" : "chan")}};
    if (sound->id == "SSND") survey.block_bytes = big_at(file.read_at(sound->start + 4, 4), 0, 4);
    if (chunks.format_chunks() == format_chunks) survey.visible_end = sound->start + size;
    const auto size_field = [&](uint64_t body_bytes) {
        const uint64_t value = body_bytes + (layout.size_counts_head ? layout.head_bytes() : 0);
        return layout.is_big_endian ? big(value, layout.size_bytes) : little(value, layout.size_bytes);
    };
    if (is_size_wrong) survey.patches[sound->start - layout.size_bytes] = size_field(size);
    if (layout.states_own_size)
        survey.patches[layout.id_bytes] =
            size_field(survey.visible_end.value_or(*file.size()) - layout.head_bytes());
    if (file.read_at(0, 4) == "riff") show_true_code(chunks, survey.patches);
    return survey;
}

HeaderSurvey survey_fixed_header(InputFile& file, Integrity& integrity) {
    const std::string head = file.read_at(0, au_fields_bytes);
    if (is_au(head)) return survey_au(file, head, integrity);
    return {};
}

std::optional<Position> promised_samples(std::string_view format, InputFile& file, size_t frame_bytes) {
    const std::string head = file.read_at(0, longest_header);
    std::optional<Position> count;
    if (format == "avr") count = big_at(head, 26, 4);
    if (format == "mpc2k") count = little_at(head, 30, 4);
    if (format == "wve") count = big_at(head, 18, 4);
    if (format == "xi") count = little_at(head, 298, 4) / frame_bytes;
    if (format == "nist") count = nist_samples(head);
    if (format == "mat4") count = little_at(head, 0, 4) == 0 ? little_at(head, 47, 4) : big_at(head, 47, 4);
    if (format == "mat5") count = matlab5_samples(head);
    if (format == "voc") count = voc_samples(file, head, frame_bytes);
    return count == 0U ? std::nullopt : count;
}

Tags tags_of_fixed_header(std::string_view format, InputFile& file) {
    const std::string head = file.read_at(0, longest_header);
    const auto text = [&](size_t at, size_t size) {
        return utf8_or_western(trim(until_zero(text_at(head, at, size))));
    };
    Tags tags;
    if (format == "au")
        tags.add("COMMENT", text(au_fields_bytes,
                                 std::max<uint64_t>(au_field(head, 4), au_fields_bytes) - au_fields_bytes));
    if (format == "avr") tags.add("TITLE", text(4, 8));
    if (format == "avr") tags.add("COMMENT", text(64, 64));
    if (format == "mpc2k") tags.add("TITLE", text(2, 17));
    if (format == "ircam" && !is_all_zeros(text_at(head, 16, 1008)))
        tags.unread.emplace_back("the codes in its header");
    if (format == "nist") {
        for (const std::vector<std::string>& field : nist_fields(head)) {
            if (!field[0].starts_with("sample_") && field[0] != "channel_count")
                tags.add(upper(utf8_or_western(field[0])),
                         utf8_or_western(join({field.begin() + 2, field.end()}, " ")));
        }
    }
    return tags;
}

}  // namespace bitrender
