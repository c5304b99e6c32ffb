// Turns text into UTF-8, however it was saved.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bitrender {

struct CodePoint {
    char32_t code = 0;
    size_t bytes = 0;  ///< 0 where the text does not start with valid UTF-8
};

CodePoint first_code_point(std::string_view text);
/// The length of the leading part that is valid UTF-8.
size_t valid_utf8_length(std::string_view text);

/// Converts from any encoding that iconv knows. Returns nothing if the bytes are not valid in it.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding);
/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Returns nothing for a legacy code page.
std::optional<std::string> decode_unicode(std::string_view bytes);
/// For tags of no declared encoding: UTF-8 where that is valid, otherwise Western European.
std::string utf8_or_western(std::string_view bytes);

}  // namespace bitrender
