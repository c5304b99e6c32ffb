#include "io/score/scale.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/math.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr std::string_view digits = "0123456789";

double ratio_of_cents(double cents) {
    return math::pow(2, cents / 1200);
}

/// Removes the leading characters that are among `wanted`, and returns them.
std::string_view take(std::string_view& text, std::string_view wanted) {
    const std::string_view taken = text.substr(0, text.find_first_not_of(wanted));
    text.remove_prefix(taken.size());
    return taken;
}

/// A remark may follow a number, but nothing that could be meant as a part of it, as in "386,3" or "7\12".
bool ends_number(std::string_view rest) {
    return rest.empty() || std::string_view{" \t!;#("}.find(rest[0]) != std::string_view::npos;
}

std::optional<double> pitch_of(std::string_view line) {
    std::string_view rest = trim(line);
    const std::string_view first = take(rest, "+-.0123456789");
    const std::optional<double> number = parse_real(first);
    if (!number) return {};
    const bool says_cents = lower(trim(rest)).starts_with("cent");
    const bool is_fraction = trim(rest).starts_with('/');
    if (first.find('.') != std::string_view::npos) {
        if (is_fraction || !(says_cents || same_name(rest, "c") || ends_number(rest))) return {};
        return ratio_of_cents(*number);
    }
    std::optional<double> divisor = 1;
    if (is_fraction) {
        rest = trim(trim(rest).substr(1));
        divisor = parse_real(take(rest, digits));
    }
    if (says_cents || !ends_number(rest) || !divisor || *divisor == 0) return {};
    return *number / *divisor;
}

/// The lines of a file that are neither comments nor blank, one after another.
class Lines {
public:
    explicit Lines(std::string_view bytes) {
        const std::optional<std::string> unicode = decode_unicode(bytes);
        text_ = unicode ? *unicode : utf8_or_western(bytes);
        text_ = text_.substr(0, text_.find('\x1A'));  // the end of a file under DOS
        text_ = replace_all(replace_all(replace_all(text_, "\r\n", "\n"), "\r", "\n"), "\u00A0", " ");
    }

    /// Empty at the end.
    std::string_view next() {
        while (at_ < text_.size()) {
            const size_t end = std::min(text_.find('\n', at_), text_.size());
            const std::string_view line = trim(std::string_view{text_}.substr(at_, end - at_));
            at_ = end + 1;
            ++number_;
            if (!line.empty() && line[0] != '!') return line;
            passed_blank_ |= line.empty();
        }
        return {};
    }

    size_t number() const { return std::max<size_t>(number_, 1); }
    bool passed_blank() const { return passed_blank_; }

private:
    std::string text_;
    size_t at_ = 0, number_ = 0;
    bool passed_blank_ = false;
};

/// Passes the description, which may be a blank line, and reads the number of pitches.
double read_count(Lines& lines) {
    std::string_view line = lines.next();
    const bool is_count =
        trim(line.substr(0, line.find('!'))).find_first_not_of(digits) == std::string_view::npos;
    if (!lines.passed_blank() || !is_count) line = lines.next();
    std::string_view rest = line;
    const std::optional<double> count = parse_real(take(rest, digits));
    if (!count || !ends_number(rest)) {
        fail(
            "expected the number of pitches after one line of description, but found {}; is it a Scala file?",
            line.empty() ? "the end" : quote(line));
    }
    if (*count == 0) fail("the scale has no pitches; it needs at least one, such as 2/1");
    return *count;
}

}  // namespace

double Scale::ratio_at(int steps) const {
    const auto size = static_cast<int>(ratios.size());
    const int degree = (steps % size + size) % size;
    const int periods = (steps - degree) / size;
    return math::pow(ratios.back(), periods) * (degree == 0 ? 1 : ratios[degree - 1]);
}

Scale Scale::equal_tempered() {
    Scale scale;
    for (int degree = 1; degree <= 12; ++degree) scale.ratios.push_back(ratio_of_cents(100 * degree));
    return scale;
}

double Scale::parse_pitch(std::string_view line) {
    const std::optional<double> ratio = pitch_of(line);
    if (!ratio || !std::isnormal(*ratio) || *ratio < 0)
        fail("{} is not a pitch; write a ratio above 0, such as 3/2, or cents with a point, such as 702.0",
             quote(line));
    return *ratio;
}

Scale Scale::parse(std::string_view bytes, const std::string& name, Notices& notices) {
    Lines lines{bytes};
    Scale scale;
    try {
        const double count = read_count(lines);
        while (static_cast<double>(scale.ratios.size()) < count) {
            const std::string_view line = lines.next();
            if (line.empty())
                fail("the file ends after {} of its {} pitches; add the rest, or correct the number",
                     scale.ratios.size(), count);
            scale.ratios.push_back(parse_pitch(line));
        }
    } catch (const Error& error) {
        fail("{}: line {}: {}", name, lines.number(), error.what());
    }
    if (pitch_of(lines.next())) {
        notices.warn(
            fmt::format("{}: line {}: the pitches from here on are left out, as the file says that it has {}",
                        name, lines.number(), scale.ratios.size()));
    }
    return scale;
}

}  // namespace bitrender
