// The "bext" chunk of EBU Tech 3285, version 2.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/chunk_tags.hpp"

namespace bitrender {
namespace {

struct TextField {
    const char* name;
    size_t at, size;
};
constexpr TextField text_fields[] = {{"BWF_DESCRIPTION", 0, 256},
                                     {"BWF_ORIGINATOR", 256, 32},
                                     {"BWF_ORIGINATOR_REFERENCE", 288, 32},
                                     {"BWF_ORIGINATION_DATE", 320, 10},
                                     {"BWF_ORIGINATION_TIME", 330, 8}};
/// In hundredths of a decibel, one after another.
constexpr const char* loudness_fields[] = {"BWF_LOUDNESS_VALUE", "BWF_LOUDNESS_RANGE",
                                           "BWF_MAX_TRUE_PEAK_LEVEL", "BWF_MAX_MOMENTARY_LOUDNESS",
                                           "BWF_MAX_SHORT_TERM_LOUDNESS"};
constexpr size_t time_at = 338, version_at = 346, umid_at = 348, umid_bytes = 64, loudness_at = 412,
                 history_at = 602;
constexpr int16_t no_loudness = 0x7FFF;

std::string to_hex(std::string_view bytes) {
    std::string text;
    for (const unsigned char byte : bytes) text += fmt::format("{:02X}", byte);
    return text;
}

std::optional<std::string> from_hex(const std::string& text) {
    if (text.size() % 2 != 0 || text.find_first_not_of("0123456789ABCDEF") != std::string::npos) return {};
    std::string bytes;
    for (size_t at = 0; at < text.size(); at += 2)
        bytes += static_cast<char>(std::stoi(text.substr(at, 2), nullptr, 16));
    return bytes;
}

/// Of a field that has just one.
std::string only_value(const Tags& tags, const std::string& name) {
    return tags.fields.contains(name) && tags.fields.at(name).size() == 1 ? tags.first(name) : "";
}

}  // namespace

Tags parse_broadcast_chunk(std::string_view body, Rate rate) {
    Tags tags;
    for (const TextField& field : text_fields)
        tags.add(field.name, utf8_or_western(until_zero(text_at(body, field.at, field.size))));
    tags.timeline.time_of_day = Duration{little_at(body, time_at, 8), rate};
    if (const std::string_view umid = text_at(body, umid_at, umid_bytes); !is_all_zeros(umid))
        tags.add("BWF_UMID", to_hex(umid));
    const bool has_loudness =
        little_at(body, version_at, 2) >= 2 && !is_all_zeros(text_at(body, loudness_at, 10));
    for (size_t i = 0; i < std::size(loudness_fields); ++i) {
        const auto value = static_cast<int16_t>(little_at(body, loudness_at + 2 * i, 2));
        if (has_loudness && value != no_loudness)
            tags.add(loudness_fields[i], fmt::format("{:.2f}", value / 100.0));
    }
    tags.add("BWF_CODING_HISTORY", utf8_or_western(until_zero(text_at(body, history_at))));
    return tags;
}

// A value that does not fit its place stays in `tags`, and so goes into the ID3 chunk.
std::string take_broadcast_chunk(Tags& tags, Rate rate) {
    const size_t fields_before = tags.fields.size();
    std::string body(history_at, '\0');
    const auto place = [&](const char* name, size_t at, const std::string& bytes) {
        body.replace(at, bytes.size(), bytes);
        tags.fields.erase(name);
    };
    for (const TextField& field : text_fields) {
        const std::string text = only_value(tags, field.name);
        if (!text.empty() && text.size() <= field.size) place(field.name, field.at, text);
    }
    if (const auto umid = from_hex(only_value(tags, "BWF_UMID")); umid && umid->size() == umid_bytes)
        place("BWF_UMID", umid_at, *umid);
    for (size_t i = 0; i < std::size(loudness_fields); ++i) {
        body.replace(loudness_at + 2 * i, 2, little(no_loudness, 2));
        const std::optional<double> value = parse_real(only_value(tags, loudness_fields[i]));
        if (value && std::abs(*value) < 300)
            place(loudness_fields[i], loudness_at + 2 * i, little(std::lround(100 * *value), 2));
    }
    if (const std::string history = only_value(tags, "BWF_CODING_HISTORY"); !history.empty())
        place("BWF_CODING_HISTORY", history_at, history);

    const std::optional<Duration> time = std::exchange(tags.timeline.time_of_day, std::nullopt);
    if (!time && tags.fields.size() == fields_before) return "";
    body.replace(time_at, 8, little(time ? time->at(rate) : 0, 8));
    body.replace(version_at, 2, little(2, 2));
    return riff_chunk("bext", body);
}

}  // namespace bitrender
