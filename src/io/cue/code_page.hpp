#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bitrender {

/// Rippers on Windows save in the user's code page, and do not say which. This guesses it, by iconv's name.
std::string likely_code_page(std::string_view bytes);

/// For UTF-8 with a few stray bytes, which are taken as Western letters. Nothing if they are more than a few,
/// since the bytes of a code page form a valid sequence now and then too.
std::optional<std::string> mend_utf8(std::string_view bytes);

}  // namespace bitrender
