#include "dsp/bytebeat/js_number_text.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "base/platform.hpp"
#include "base/text.hpp"

namespace bitrender::bytebeat {
namespace {

double in_base(std::string_view digits, int base) {
    double number = digits.empty() ? NAN : 0;
    for (const char digit : digits) {
        const size_t value = std::string_view{"0123456789abcdef"}.substr(0, base).find(digit);
        if (value == std::string_view::npos) return NAN;
        number = number * base + static_cast<double>(value);
    }
    return number;
}

}  // namespace

double number_from_text(std::u16string_view text) {
    constexpr std::u16string_view spaces = u" \t\n\v\f\r\u00A0\u2028\u2029\u3000\uFEFF";
    const size_t first = text.find_first_not_of(spaces);
    if (first == std::u16string_view::npos) return 0;
    text = text.substr(first, text.find_last_not_of(spaces) + 1 - first);
    if (text.size() == 1) return text[0] >= '0' && text[0] <= '9' ? static_cast<double>(text[0] - '0') : NAN;
    if (text == u"Infinity" || text == u"+Infinity") return INFINITY;
    if (text == u"-Infinity") return -INFINITY;
    if (std::ranges::any_of(text, [](char16_t unit) { return unit > 'z'; })) return NAN;

    const std::string plain = lower(std::string{text.begin(), text.end()});
    for (const auto& [prefix, base] : {std::pair{"0x", 16}, {"0o", 8}, {"0b", 2}}) {
        if (plain.starts_with(prefix)) return in_base(std::string_view{plain}.substr(2), base);
    }
    if (plain.find_first_not_of("0123456789.e+-") != std::string::npos) return NAN;
    const char* start = plain.data() + (plain.starts_with('+') && !plain.starts_with("+-") ? 1 : 0);
    double number = 0;
    const auto [end, error] = platform::real_from_chars(start, plain.data() + plain.size(), number);
    if (end != plain.data() + plain.size() || error == std::errc::invalid_argument) return NAN;
    if (error != std::errc{})
        return std::copysign(plain.find("e-") == std::string::npos ? INFINITY : 0, *start == '-' ? -1 : 1);
    return number;
}

std::string text_from_number(double number) {
    if (std::isnan(number)) return "NaN";
    if (number == 0) return "0";
    if (number < 0) return "-" + text_from_number(-number);
    if (std::isinf(number)) return "Infinity";

    // fmt finds the shortest digits, but places the point by other rules.
    const std::vector<std::string> parts = split(fmt::format("{}", number), 'e');
    std::string digits = replace_all(parts[0], ".", "");
    const size_t leading_zeros = digits.find_first_not_of('0');
    const int point = static_cast<int>(std::min(parts[0].find('.'), parts[0].size()) - leading_zeros) +
                      (parts.size() > 1 ? std::stoi(parts[1]) : 0);
    digits = digits.substr(leading_zeros, digits.find_last_not_of('0') + 1 - leading_zeros);
    const auto count = static_cast<int>(digits.size());
    if (point > 21 || point < -5)
        return fmt::format("{}{}{}e{:+}", digits[0], count > 1 ? "." : "", digits.substr(1), point - 1);
    if (point <= 0) return "0." + std::string(-point, '0') + digits;
    return point >= count ? digits + std::string(point - count, '0') : digits.insert(point, ".");
}

}  // namespace bitrender::bytebeat
