// Small string helpers. None depends on the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

std::string lower(std::string_view text);
std::string upper(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Compares without regard to letter case.
bool same_name(std::string_view a, std::string_view b);
inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// The whole text as one finite decimal number.
std::optional<double> parse_real(std::string_view text);

/// "a, b or c".
std::string one_of(const std::vector<std::string>& choices);
/// "1 file", "2 files".
std::string counted(uint64_t count, std::string_view noun);
/// `did you mean "x"?` when one of `known` is close to `word`; otherwise `fallback`.
std::string suggest(std::string_view word, const std::vector<std::string>& known, std::string_view fallback);
/// The same, but the fallback lists the choices.
std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// Safe for a terminal: control characters, direction overrides and broken UTF-8 become escapes.
std::string printable(std::string_view text);
/// Quotes text as one word for a POSIX shell, on one line.
std::string shell_quoted(std::string_view text);
std::string html_escaped(std::string_view text);

}  // namespace bitrender
