#include "dsp/automata/life_rule.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

bool take(std::string_view& text, char letter) {
    if (!text.starts_with(letter)) return false;
    text.remove_prefix(1);
    return true;
}

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

std::vector<uint8_t> counts_in(std::string_view digits) {
    std::vector<uint8_t> counts;
    for (uint8_t count = 0; count <= 9; ++count) {
        if (digits.find(static_cast<char>('0' + count)) != std::string_view::npos) counts.push_back(count);
    }
    return counts;
}

}  // namespace

std::optional<LifeRule> LifeRule::parse(std::string_view text) {
    const std::string plain = replace_all(lower(trim(text)), " ", "");
    std::string_view rest = plain;
    LifeRule rule;
    const bool has_births_first = rest.starts_with('b');
    for (const bool is_births : {has_births_first, !has_births_first}) {
        if (!take(rest, is_births ? 'b' : 's')) return {};
        (is_births ? rule.births : rule.survivals) = counts_in(take_digits(rest));
        take(rest, '/');
    }
    if (rest.empty()) return rule;
    if (!take(rest, 'c')) take(rest, 'g');
    const std::string_view digits = take_digits(rest);
    if (digits.empty() || !rest.empty()) return {};
    const double states = parse_real(digits).value_or(0);
    if (states < 2 || states > most_states)
        fail("Life's notation has 2 to {} states, not {}; for more, write an expression", most_states,
             digits);
    rule.states = static_cast<size_t>(states);
    return rule;
}

std::optional<LifeRule> LifeRule::parse_unlettered(std::string_view text) {
    const size_t slash = text.find('/');
    if (slash == std::string_view::npos) return {};
    return parse(fmt::format("S{}/B{}", text.substr(0, slash), text.substr(slash + 1)));
}

}  // namespace bitrender
