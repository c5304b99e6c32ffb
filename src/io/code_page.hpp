#pragma once

#include <string>
#include <string_view>

namespace bitrender {

/// Rippers on Windows save in the user's code page, and do not say which. This guesses it, by iconv's name.
std::string likely_code_page(std::string_view bytes);

}  // namespace bitrender
