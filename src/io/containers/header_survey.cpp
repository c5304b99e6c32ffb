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

/// What writers to a pipe put in place of a size: all ones, nearly 2^31, or in AIFF nothing at all.
bool is_placeholder(uint64_t size, const ChunkLayout& layout) {
    if (layout.size_bytes == 8) return size >= uint64_t{1} << 55 || size == 0;
    return size == 0 || size >= 0xFFFFFF00 || (size >= 0x7F000000 && size <= 0x80000000);
}

HeaderSurvey survey_au(InputFile& file, std::string_view head, Integrity& integrity) {
    const uint64_t declared = au_field(head, 8);
    const uint64_t held = *file.size() - std::min(*file.size(), au_field(head, 4));
    if (declared != UINT32_MAX && declared > held) integrity.missing_bytes = declared - held;
    if (declared != UINT32_MAX && declared < held) integrity.surplus_bytes = held - declared;
    return {.patches = {{8, big(UINT32_MAX, 4)}}};
}

/// A MIDI sample dump: packets of 120 bytes of sound, each with a checksum.
HeaderSurvey survey_sample_dump(InputFile& file, std::string_view head, Integrity& integrity) {
    constexpr size_t header_bytes = 21, packet_bytes = 127, sound_bytes = 120;
    const uint64_t samples = byte_at(head, 10) | byte_at(head, 11) << 7 | byte_at(head, 12) << 14;
    const uint64_t per_packet = sound_bytes / std::max<uint64_t>((byte_at(head, 6) + 6) / 7, 1);
    const uint64_t declared = header_bytes + (samples + per_packet - 1) / per_packet * packet_bytes;
    integrity.missing_bytes = declared - std::min(declared, *file.size());
    for (uint64_t at = header_bytes; at + packet_bytes <= std::min(declared, *file.size());
         at += packet_bytes) {
        char sum = 0;
        for (const char byte : file.read_at(at + 1, packet_bytes - 2)) sum = static_cast<char>(sum ^ byte);
        if ((sum & 0x7F) != 0) integrity.fails_checksum = true;
    }
    return {.most_samples =
                (*file.size() - std::min<uint64_t>(*file.size(), header_bytes)) / packet_bytes * per_packet};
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

/// The first matrix is the rate, and the second has a column to each sample.
Position matlab5_samples(std::string_view head) {
    const auto number_at = text_at(head, 126, 2) == "IM" ? little_at : big_at;
    return number_at(head, 128 + 8 + number_at(head, 132, 4) + 36, 4);
}

/// The first block of sound; libsndfile takes whatever follows for more samples.
std::optional<Position> voc_samples(std::string_view head, size_t frame_bytes) {
    constexpr uint64_t old_sound = 1, new_sound = 9;
    for (uint64_t at = 26; at < head.size(); at += 4 + little_at(head, at + 1, 3)) {
        const uint64_t size = little_at(head, at + 1, 3);
        if (byte_at(head, at) == old_sound) return (size - std::min<uint64_t>(size, 2)) / frame_bytes;
        if (byte_at(head, at) == new_sound) return (size - std::min<uint64_t>(size, 12)) / frame_bytes;
    }
    return {};
}

}  // namespace

HeaderSurvey survey_chunks(InputFile& file, const ChunkLayout& layout, ChunkedFile& chunks,
                           const Integrity& integrity) {
    const std::optional<Chunk> sound = chunks.walk_to_sound();
    if (!sound) return {};
    const size_t format_chunks = chunks.format_chunks();
    const bool has_size = !is_placeholder(sound->size, layout) || sound->end() == file.size();
    const uint64_t size = *chunks.begin_sound(has_size ? std::optional{sound->size} : std::nullopt);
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
    if (chunks.format_chunks() == format_chunks) survey.visible_end = sound->start + size;
    const auto size_field = [&](uint64_t body_bytes) {
        const uint64_t value = body_bytes + (layout.size_counts_head ? layout.head_bytes() : 0);
        return layout.is_big_endian ? big(value, layout.size_bytes) : little(value, layout.size_bytes);
    };
    if (is_size_wrong) survey.patches[sound->start - layout.size_bytes] = size_field(size);
    if (layout.states_own_size)
        survey.patches[layout.id_bytes] =
            size_field(survey.visible_end.value_or(*file.size()) - layout.head_bytes());
    return survey;
}

HeaderSurvey survey_fixed_header(InputFile& file, Integrity& integrity) {
    const std::string head = file.read_at(0, au_fields_bytes);
    if (is_au(head)) return survey_au(file, head, integrity);
    if (head.starts_with("\xF0\x7E") && byte_at(head, 3) == 1)
        return survey_sample_dump(file, head, integrity);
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
    if (format == "voc") count = voc_samples(head, frame_bytes);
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
