#include "base/encoding.hpp"

#include <iconv.h>
#include <bit>
#include <cstdint>

#include "base/fail.hpp"

namespace bitrender {

using namespace std::string_view_literals;

CodePoint first_code_point(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const auto bytes = static_cast<size_t>(std::countl_one(lead));
    if (bytes == 0) return {lead, 1};
    if (bytes == 1 || bytes > 4 || bytes > text.size()) return {};
    char32_t code = lead & (0x7FU >> bytes);
    for (const char next : text.substr(1, bytes - 1)) {
        if ((next & 0xC0) != 0x80) return {};
        code = code << 6 | (next & 0x3F);
    }
    constexpr char32_t shortest_form[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool is_surrogate = code >= 0xD800 && code < 0xE000;
    if (code < shortest_form[bytes] || code > 0x10FFFF || is_surrogate) return {};
    return {code, bytes};
}

size_t valid_utf8_length(std::string_view text) {
    size_t length = 0;
    while (length < text.size()) {
        const size_t bytes = first_code_point(text.substr(length)).bytes;
        if (bytes == 0) break;
        length += bytes;
    }
    return length;
}

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<intptr_t>(converter) == -1) {
        fail("\"{}\" is not a known encoding; \"iconv -l\" lists them", encoding);
    }
    std::string source{bytes};
    std::string result(4 * bytes.size(), '\0');
    char* from = source.data();
    char* to = result.data();
    size_t unread = source.size();
    size_t room = result.size();
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    if (unread > 0) return {};
    result.resize(result.size() - room);
    return result;
}

std::optional<std::string> decode_unicode(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return to_utf8(bytes, "UTF-32");
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return to_utf8(bytes, "UTF-16");
    // Our texts start with an ASCII character, whose zero byte gives away unmarked UTF-16.
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return to_utf8(bytes, bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
    if (valid_utf8_length(bytes) < bytes.size()) return {};
    return std::string{bytes};
}

std::string utf8_or_western(std::string_view bytes) {
    if (valid_utf8_length(bytes) == bytes.size()) return std::string{bytes};
    if (auto text = to_utf8(bytes, "WINDOWS-1252")) return *text;
    return to_utf8(bytes, "ISO-8859-1").value_or("");
}

}  // namespace bitrender
