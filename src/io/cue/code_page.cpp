#include "io/cue/code_page.hpp"

#include "base/encoding.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {
namespace {

/// The length of all the words that have a byte past ASCII. The second byte of a Chinese or Japanese
/// character is never below 0x40.
size_t bytes_in_foreign_words(std::string_view bytes) {
    size_t total = 0;
    size_t in_word = 0;
    bool is_foreign = false;
    for (size_t i = 0; i <= bytes.size(); ++i) {
        if (byte_at(bytes, i) >= 0x40) {
            ++in_word;
            is_foreign |= byte_at(bytes, i) >= 0x80;
            continue;
        }
        total += is_foreign ? in_word : 0;
        in_word = 0;
        is_foreign = false;
    }
    return total;
}

}  // namespace

std::string likely_code_page(std::string_view bytes) {
    size_t high = 0;
    size_t in_runs = 0;
    size_t small_cyrillic = 0;
    size_t below_letters = 0;
    size_t kana = 0;
    size_t pairs = 0;
    size_t hangul = 0;
    for (size_t i = 0, pair_ends = 0; i < bytes.size(); ++i) {
        const uint64_t byte = byte_at(bytes, i);
        if (byte < 0x80) continue;
        ++high;
        in_runs += byte_at(bytes, i + 1) >= 0x80 || byte_at(bytes, i - 1) >= 0x80 ? 1 : 0;
        small_cyrillic += byte >= 0xE0 ? 1 : 0;
        below_letters += byte < 0xC0 ? 1 : 0;
        if (i < pair_ends) continue;
        pair_ends = i + 2;
        ++pairs;
        kana += byte == 0x82 || byte == 0x83 ? 1 : 0;
        hangul += byte >= 0xB0 && byte <= 0xC8 ? 1 : 0;
    }
    const auto fits = [&](const char* encoding) { return to_utf8(bytes, encoding).has_value(); };
    if (5 * kana > pairs && fits("CP932")) return "CP932";
    // Western words have an accent here and there; other scripts have nothing else.
    const size_t in_words = bytes_in_foreign_words(bytes);
    const bool is_like_big5 = 2 * high > in_words && 2 * below_letters > high && fits("BIG5");
    const bool has_lone_accents = 5 * in_runs < 3 * high && !is_like_big5;
    const bool has_accents_among_letters = 8 * below_letters < high && 3 * high <= 2 * in_words;
    if (has_lone_accents || has_accents_among_letters)
        return fits("WINDOWS-1252") ? "WINDOWS-1252" : "ISO-8859-1";
    if (8 * below_letters < high && 2 * small_cyrillic > high && fits("WINDOWS-1251")) return "WINDOWS-1251";
    if (10 * hangul >= 9 * pairs && fits("EUC-KR")) return "EUC-KR";
    if (below_letters == 0) return "WINDOWS-1251";
    for (const char* encoding : {"GB2312", "BIG5", "CP932", "GBK", "WINDOWS-1252"}) {
        if (fits(encoding)) return encoding;
    }
    return "ISO-8859-1";
}

std::optional<std::string> mend_utf8(std::string_view bytes) {
    size_t sequences = 0;
    size_t strays = 0;
    for (std::string_view rest = bytes; !rest.empty();) {
        const size_t length = first_code_point(rest).bytes;
        if (length == 0) ++strays;
        if (length > 1) ++sequences;
        rest.remove_prefix(std::max<size_t>(length, 1));
    }
    if (sequences < 3 * strays) return {};

    std::string text;
    while (!bytes.empty()) {
        const size_t length = std::max<size_t>(valid_utf8_length(bytes), 1);
        text += utf8_or_western(bytes.substr(0, length));
        bytes.remove_prefix(length);
    }
    return text;
}

}  // namespace bitrender
