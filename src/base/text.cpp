#include "base/text.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/encoding.hpp"
#include "base/platform.hpp"

namespace bitrender {
namespace {

char lower_letter(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Insertions, deletions, changes and swaps of neighbours.
size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector<std::vector<size_t>> cost(a.size() + 1, std::vector<size_t>(b.size() + 1));
    for (size_t i = 0; i <= a.size(); ++i) {
        for (size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t change = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

bool steers_terminal(char32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x202A && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string lower(std::string_view text) {
    std::string result{text};
    for (char& c : result) c = lower_letter(c);
    return result;
}

std::string upper(std::string_view text) {
    std::string result{text};
    for (char& c : result) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return result;
}

std::string_view trim(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts(1);
    for (const char c : text) {
        if (c == separator) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string result;
    for (size_t i = 0; i < parts.size(); ++i) {
        if (i > 0) result += separator;
        result += parts[i];
    }
    return result;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

bool same_name(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, {}, lower_letter, lower_letter);
}

std::optional<double> parse_real(std::string_view text) {
    text = trim(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = platform::real_from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return {};
    return value;
}

std::string one_of(const std::vector<std::string>& choices) {
    if (choices.size() < 2) return join(choices, "");
    return join({choices.begin(), choices.end() - 1}, ", ") + " or " + choices.back();
}

std::string counted(uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string suggest(std::string_view word, const std::vector<std::string>& known, std::string_view fallback) {
    constexpr size_t longest_name = 64;
    const std::string typed = lower(word.substr(0, longest_name));
    const std::string* nearest = nullptr;
    size_t least = 2 + typed.size() / 4;
    for (const std::string& candidate : known) {
        const std::string name = lower(candidate.substr(0, longest_name));
        const bool shortened =
            std::min(name.size(), typed.size()) >= 3 && (name.starts_with(typed) || typed.starts_with(name));
        const size_t distance = shortened ? 1 : edit_distance(typed, name);
        if (distance < least) {
            least = distance;
            nearest = &candidate;
        }
    }
    return nearest ? fmt::format("did you mean \"{}\"?", *nearest) : std::string{fallback};
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
    return suggest(word, known, known.empty() ? "there are none" : "use " + one_of(known));
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const auto [code, bytes] = first_code_point(text);
        if (bytes == 0) {
            result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
        } else if (steers_terminal(code)) {
            result += fmt::format("\\u{:04x}", static_cast<uint32_t>(code));
        } else {
            result += text.substr(0, bytes);
        }
        text.remove_prefix(std::max<size_t>(bytes, 1));
    }
    return result;
}

std::string shell_quoted(std::string_view text) {
    const auto is_plain = [](char c) {
        const char letter = lower_letter(c);
        return (letter >= 'a' && letter <= 'z') || is_digit(c) ||
               std::string_view{"_-./,:+"}.find(c) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string{text};
    if (printable(text) == text) return "'" + replace_all(text, "'", "'\\''") + "'";
    // A line break inside plain quotes would split the command for GNU parallel and xargs.
    std::string escaped = "$'";
    for (const char c : text) {
        escaped += is_plain(c) ? std::string(1, c) : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
    }
    return escaped + "'";
}

std::string html_escaped(std::string_view text) {
    std::string result;
    for (const char c : printable(text)) {
        const bool is_markup = std::string_view{"&<>\"'"}.find(c) != std::string_view::npos;
        result += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
    }
    return result;
}

}  // namespace bitrender
