#include "signal/rate.hpp"

#include <bit>
#include <cmath>

#include "base/text.hpp"

namespace bitrender {

std::optional<double> parse_hertz(std::string_view text) {
    std::string name = lower(trim(text));
    if (name.ends_with("hz")) name.resize(name.size() - 2);
    // Appending an exponent keeps "44.1k" exact, which a multiplication would not.
    if (name.ends_with('k')) return parse_real(std::string{trim(name.substr(0, name.size() - 1))} + "e3");
    if (name.ends_with('m')) return parse_real(std::string{trim(name.substr(0, name.size() - 1))} + "e6");
    return parse_real(name);
}

std::optional<Rate> parse_rate(std::string_view text) {
    for (Rate multiple = 64; multiple <= 1024; multiple *= 2) {
        if (same_name(trim(text), "dsd" + std::to_string(multiple))) return multiple * cd_rate;
    }
    const std::optional<double> hertz = parse_hertz(text);
    if (!hertz || *hertz < 1 || *hertz > 0x1p53 || *hertz != std::floor(*hertz)) return {};
    return static_cast<Rate>(*hertz);
}

bool is_48k_family(Rate rate) {
    return rate % 8'000 == 0 && rate % 11'025 != 0;
}

bool is_dsd_rate(Rate rate) {
    const Rate base = is_48k_family(rate) ? 48'000 : cd_rate;
    const Rate multiple = rate / base;
    return rate % base == 0 && std::has_single_bit(multiple) && multiple >= 64 && multiple <= 1024;
}

Position samples_in(double seconds, Rate rate) {
    return static_cast<Position>(std::round(seconds * static_cast<double>(rate)));
}

}  // namespace bitrender
