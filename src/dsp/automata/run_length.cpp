#include "dsp/automata/run_length.hpp"

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

constexpr unsigned letters = 24;  // A to X

bool is_small(char c) {
    return c >= 'a' && c <= 'z';
}
bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}
/// From 1 for a or A; 0 if it is no letter.
unsigned place_in_alphabet(char c) {
    return is_small(c) || is_capital(c) ? c & 0x1F : 0;
}

class PatternParser {
public:
    RunLengthPattern parse(std::string_view text) {
        collect(text);
        has_capitals_ = std::ranges::any_of(body_, is_capital);
        // "B" and "O" are also states 2 and 15, but a pattern of many states has other letters too, or dots.
        const auto has_any = [&](const char* set) { return body_.find_first_of(set) != std::string::npos; };
        has_two_states_ = body_.find_first_not_of("bBoO.$!0123456789\n") == std::string::npos &&
                          (has_any(".") ? has_any("o") && !has_capitals_ : has_any("oO") || !has_any("B"));
        line_ = 1;
        read_runs();
        return std::move(pattern_);
    }

private:
    [[noreturn]] void refuse(const std::string& message) const { fail("line {}: {}", line_, message); }

    /// Reads the header, and gathers the runs up to the "!" without spaces. Every line keeps its end.
    void collect(std::string_view text) {
        bool has_begun = false;
        for (line_ = 1; !text.empty(); ++line_) {
            const size_t end = std::min(text.find('\n'), text.size());
            const std::string_view line = trim(text.substr(0, end));
            text.remove_prefix(std::min(end + 1, text.size()));
            if (line_ > 1) body_ += '\n';
            if (line.starts_with("#r ") && line.find('/') != std::string_view::npos)
                pattern_.rule = trim(line.substr(2));
            if (line.empty() || line.starts_with('#')) continue;
            if (!has_begun && line.starts_with('!'))
                refuse(
                    "this looks like a pattern in plain text (.cells); save it as a run-length file (.rle)");
            const bool is_header = !has_begun && line.find('=') != std::string_view::npos;
            has_begun = true;
            if (is_header) {
                read_header(line);
                continue;
            }
            for (const char c : line) {
                if (c != ' ' && c != '\t') body_ += c;
                if (c == '!') return;
            }
        }
    }

    void read_header(std::string_view line) {
        while (!line.empty()) {
            const size_t equals = line.find('=');
            const std::string key = lower(trim(line.substr(0, equals)));
            if (equals == std::string_view::npos || (key != "x" && key != "y" && key != "rule"))
                refuse(R"(this is not a header; write one as "x = 3, y = 3, rule = B3/S23")");
            line.remove_prefix(equals + 1);
            if (key == "rule") {
                pattern_.rule = trim(line);  // it may hold commas
                return;
            }
            const size_t comma = std::min(line.find(','), line.size());
            const double size = parse_real(trim(line.substr(0, comma))).value_or(-1);
            if (size < 0 || size > limits::cells || size != std::floor(size))
                refuse(fmt::format("{} must be a whole number from 0 to {}", key, limits::cells));
            (key == "x" ? stated_width_ : stated_height_) = static_cast<size_t>(size);
            line = trim(line.substr(std::min(comma + 1, line.size())));
        }
    }

    /// The next character, or 0 at the end. Some programs break a line in the middle of a run.
    char peek() {
        for (; at_ < body_.size() && body_[at_] == '\n'; ++at_) ++line_;
        return body_[at_];
    }

    size_t read_count() {
        if (!is_digit(peek())) return 1;
        size_t count = 0;
        for (; is_digit(peek()); ++at_) {
            count = count * 10 + (body_[at_] - '0');
            if (count > limits::cells)
                refuse(fmt::format("a run is longer than the limit of {} cells", limits::cells));
        }
        if (count == 0) refuse("a run cannot be 0 cells long; a living cell is the letter o");
        if (peek() == '!') refuse("a count needs a letter after it");
        return count;
    }

    unsigned read_state() {
        const size_t start = at_++;
        const char letter = body_[start];
        if (letter == '.') return 0;
        if (has_two_states_ || (has_capitals_ && (letter == 'b' || letter == 'o')))
            return letter == 'o' || letter == 'O' ? 1 : 0;
        unsigned pages = 0;
        unsigned state = place_in_alphabet(letter);
        if (letter >= 'p' && letter <= 'y' && place_in_alphabet(peek()) > 0) {
            if (is_small(peek()))
                refuse(
                    R"(here the letter case matters: "pA" is state 25, and "PA" is 16 and then 1; with two states, a living cell is "o")");
            pages = letter - 'p' + 1;
            state = place_in_alphabet(body_[at_++]);
        }
        if (state == 0 || state > letters) {
            const std::string_view rest = std::string_view{body_}.substr(pages > 0 ? at_ - 1 : start);
            refuse(fmt::format(
                R"("{}" is not a cell; write b for a dead one, o for a living one, or A to X for states 1 to 24)",
                printable(rest.substr(0, first_code_point(rest).bytes))));
        }
        return pages * letters + state;
    }

    void read_runs() {
        size_t x = 0;
        size_t y = 0;
        while (peek() != '!') {
            const size_t count = read_count();
            if (at_ == body_.size()) refuse(R"(the pattern does not end with "!"; is it cut short?)");
            if (peek() == '$') {
                ++at_;
                x = 0;
                y += count;
                continue;
            }
            const size_t line = line_;
            if (const unsigned state = read_state(); state > 0) add({x, y, count, state, line});
            x += count;
            if (stated_width_ == 0) pattern_.width = std::max(pattern_.width, x);
            if (stated_height_ == 0) pattern_.height = y + 1;
        }
        pattern_.width = std::max(pattern_.width, stated_width_);
        pattern_.height = std::max(pattern_.height, stated_height_);
    }

    /// Patterns that are passed around often state a size of 0, which says nothing.
    void add(const RunLengthPattern::Run& run) {
        if (stated_width_ > 0 && run.x + run.length > stated_width_)
            refuse(fmt::format("row {} is longer than the header's x = {}; correct one of them", run.y + 1,
                               stated_width_));
        if (stated_height_ > 0 && run.y >= stated_height_)
            refuse(fmt::format("there are more rows than the header's y = {}; correct one of them",
                               stated_height_));
        pattern_.runs.push_back(run);
    }

    RunLengthPattern pattern_;
    std::string body_;
    size_t at_ = 0, line_ = 1;
    size_t stated_width_ = 0, stated_height_ = 0;
    bool has_capitals_ = false, has_two_states_ = false;
};

}  // namespace

RunLengthPattern RunLengthPattern::parse(std::string_view bytes) {
    std::optional<std::string> text = decode_unicode(bytes);
    if (!text) text = utf8_or_western(bytes);  // only comments hold more than ASCII
    const std::string spaced = replace_all(*text, "\u00A0", " ");
    return PatternParser{}.parse(replace_all(replace_all(spaced, "\r\n", "\n"), "\r", "\n"));
}

}  // namespace bitrender
