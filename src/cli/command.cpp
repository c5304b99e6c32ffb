#include "cli/command.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "graph/parse/scope.hpp"
#include "signal/rate.hpp"

namespace bitrender::cli {

const std::vector<Command>& commands() {
    static const std::vector<Command> all{render_command(),  convert_command(), batch_command(),
                                          info_command(),    analyze_command(), compare_command(),
                                          golden_command(),  check_command(),   nodes_command(),
                                          presets_command(), schema_command(),  manual_command()};
    return all;
}

Flags operator+(Flags first, const Flags& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Flags Command::flags() const {
    Flags all;
    for (const FlagGroup& group : flag_groups) all = all + group.flags;
    return all;
}

std::vector<std::string> CommandLine::all(const std::string& flag) const {
    return has(flag) ? flags.at(flag) : std::vector<std::string>{};
}

std::string CommandLine::text(const std::string& flag) const {
    return has(flag) ? flags.at(flag).back() : "";
}

std::optional<double> CommandLine::real(const std::string& flag, Range range) const {
    if (!has(flag)) return {};
    const std::string word = lower(text(flag));
    const std::optional<double> value =
        parse_real(trim(word.ends_with("db") ? word.substr(0, word.size() - 2) : word));
    if (!value || *value < range.low || *value > range.high)
        fail("--{} {}: give a number from {} to {}", flag, text(flag), range.low, range.high);
    return value;
}

std::optional<uint64_t> CommandLine::whole(const std::string& flag, Range range) const {
    if (!has(flag)) return {};
    try {
        const Number number = Scope{}.number(text(flag));
        if (number.whole && number.real >= range.low && number.real <= range.high &&
            *number.whole <= UINT64_MAX)
            return static_cast<uint64_t>(*number.whole);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the message below says it better
    }
    fail("--{} {}: give a whole number from {} to {}", flag, text(flag), range.low,
         range.high == 0x1p64 ? "2^64 - 1" : Number::of(range.high).to_string());
}

std::optional<double> CommandLine::hertz(const std::string& flag) const {
    const std::optional<double> value = parse_hertz(text(flag));
    if (has(flag) && (value < 1 || value > 1e7))
        fail("--{} {}: give a frequency from 1 Hz to 10 MHz, such as 24000 or 24k", flag, text(flag));
    return value;
}

std::optional<Rate> CommandLine::rate(const std::string& flag) const {
    const std::optional<Rate> value = parse_rate(text(flag));
    if (has(flag) && (!value || *value > limits::rate))
        fail("--{} {}: give whole hertz up to the limit of {} (96000, 96k), or dsd64 to dsd1024", flag,
             text(flag), limits::rate);
    return value;
}

std::optional<double> CommandLine::seconds(const std::string& flag) const {
    if (!has(flag)) return {};
    double total = 0;
    for (const std::string& part : split(text(flag), ':')) {
        const double value =
            parse_real(part.ends_with('s') ? part.substr(0, part.size() - 1) : part).value_or(-1);
        total = 60 * total + value;
        if (value < 0 || total > limits::seconds)
            fail("--{} {}: give seconds from 0 to the limit of {}, or MM:SS", flag, text(flag),
                 limits::seconds);
    }
    return total;
}

void CommandLine::refuse(const Flags& refused, std::string_view reason) const {
    for (const Flag& flag : refused) {
        if (has(flag.name)) fail("--{} has no effect {}; remove it", flag.name, reason);
    }
}

}  // namespace bitrender::cli
