// Samples as text: one line for each sample, one column for each channel.
#include <fmt/format.h>
#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/sound/file_reader.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

using namespace std::string_view_literals;
using Columns = std::vector<std::string_view>;

constexpr size_t longest_line = 1 << 14;

Columns columns_of(std::string_view line, std::string_view gaps) {
    Columns columns;
    size_t at = line.find_first_not_of(gaps);
    while (at != std::string_view::npos) {
        const size_t end = line.find_first_of(gaps, at);
        columns.push_back(line.substr(at, end - at));
        at = line.find_first_not_of(gaps, end);
    }
    return columns;
}

/// The lines of a text in UTF-8, UTF-16 or UTF-32, however they end. All that counts in a number is ASCII.
class Lines {
public:
    explicit Lines(InputFile& file) : file_{file} {
        struct Mark {
            std::string_view bytes;
            size_t unit;
            bool is_big_endian;
        };
        constexpr Mark marks[] = {{"\xEF\xBB\xBF", 1, false},
                                  {"\xFF\xFE\0\0"sv, 4, false},
                                  {"\0\0\xFE\xFF"sv, 4, true},
                                  {"\xFF\xFE", 2, false},
                                  {"\xFE\xFF", 2, true}};
        const std::string head{file.peek(4)};
        const Mark* mark =
            std::ranges::find_if(marks, [&](const Mark& each) { return head.starts_with(each.bytes); });
        if (mark != std::end(marks)) {
            unit_ = mark->unit;
            is_big_endian_ = mark->is_big_endian;
            while (file.peek(mark->bytes.size()) == mark->bytes) file.skip(mark->bytes.size());
        } else if (head.size() >= 2 && (head[0] == 0) != (head[1] == 0)) {
            unit_ = 2;
            is_big_endian_ = head[0] == 0;
        }
    }

    /// Returns false at the end of the file.
    bool next() {
        line_.clear();
        ++number_;
        size_t reach = 64;
        while (true) {
            const std::string_view bytes = file_.peek(reach * unit_);
            for (size_t at = line_.size() * unit_; at + unit_ <= bytes.size(); at += unit_) {
                const char c = character(bytes, at);
                if (c == '\n' || c == '\r') return end_line(c, at + unit_);
                line_ += c;
            }
            if (bytes.size() < reach * unit_) return !file_.read(bytes.size()).empty();
            reach *= 2;
            if (reach > longest_line) refuse("it is too long");
        }
    }

    const std::string& line() const { return line_; }
    [[noreturn]] void refuse(const std::string& reason) const {
        file_.refuse(fmt::format("line {}: {}", number_, reason));
    }

private:
    char character(std::string_view bytes, size_t at) const {
        if (unit_ == 1) return bytes[at];
        const uint64_t code = is_big_endian_ ? big_at(bytes, at, unit_) : little_at(bytes, at, unit_);
        return code < 0x80 ? static_cast<char>(code) : '?';
    }

    bool end_line(char ending, size_t bytes) {
        file_.skip(bytes);
        if (ending == '\r' && file_.peek(unit_).size() == unit_ && character(file_.peek(unit_), 0) == '\n')
            file_.skip(unit_);
        return true;
    }

    InputFile& file_;
    size_t unit_ = 1;
    bool is_big_endian_ = false;
    std::string line_;
    uint64_t number_ = 0;
};

class TextReader final : public FileReader {
public:
    TextReader(SoundInput input, const InputOptions& hints)
        : FileReader{std::move(input)}, lines_{file_}, kind_{hints.kind}, channels_{hints.channels} {
        if (hints.rate == 0)
            file_.refuse("a text has no header; if it holds samples, give their rate with --in-rate");
        next_row();
        if (row_.empty()) file_.refuse("it holds no numbers, so there is no sound to read");
        if (channels_ == 0) channels_ = row_.size();
        info_.format = "txt";
        info_.signal = input_.checked(kind_, hints.rate, channels_);
        info_.signal.width = hints.width;
        if (kind_ == Kind::pcm) info_.depth = {64, true};
    }

private:
    /// Leaves the row empty at the end of the file.
    void next_row() {
        row_.clear();
        while (row_.empty() && lines_.next()) row_ = split_line(lines_.line());
    }

    /// A comma parts two columns, unless the line shows that it is a decimal comma.
    Columns split_line(std::string_view line) {
        Columns at_commas = columns_of(line, " \t,;");
        const bool may_be_decimal =
            kind_ == Kind::pcm && line.find(',') != line.npos && line.find('.') == line.npos;
        if (!may_be_decimal) return at_commas;
        Columns around_commas = columns_of(line, " \t;");
        const bool are_numbers = std::ranges::all_of(around_commas, [](std::string_view text) {
            return !text.ends_with(',') && !text.starts_with(',') && std::ranges::count(text, ',') <= 1;
        });
        if (!are_numbers || at_commas.size() == channels_) {
            if (are_numbers && !has_said_channels_) warn_if_ambiguous(at_commas);
            return at_commas;
        }
        if (around_commas.size() > 1 || channels_ == 1) return around_commas;
        warn_if_ambiguous(at_commas);
        return at_commas;
    }

    /// Samples lie between -1 and 1, so "0,25" is hardly a pair of them.
    void warn_if_ambiguous(const Columns& pair) const {
        if (pair.size() != 2 ||
            (std::abs(parse_real(pair[1]).value_or(0)) <= 1 && !pair[1].starts_with("01")))
            return;
        input_.warn(
            "its commas are taken to part two columns; if they are decimal commas, give --in-channels 1");
    }

    void store(std::string_view text, size_t channel, Buffer& piece) const {
        const size_t at = piece.size() - 1;
        if (kind_ == Kind::pcm) {
            const std::optional<double> value =
                text.find(',') == text.npos ? parse_real(text) : parse_real(replace_all(text, ",", "."));
            if (!value) lines_.refuse(fmt::format("\"{}\" is no finite number", text));
            piece.pcm(channel)[at] = *value;
            return;
        }
        const uint64_t largest = ones(kind_ == Kind::bits ? 1 : info_.signal.width);
        uint64_t value = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc{} || end != text.data() + text.size() || value > largest)
            lines_.refuse(fmt::format("\"{}\" is no whole number from 0 to {}", text, largest));
        if (kind_ == Kind::bits) return write_bits(piece.words(channel), at, 1, value);
        piece.words(channel)[at] = value;
    }

    void decode(size_t wanted, Buffer& piece) override {
        while (piece.size() < wanted && !row_.empty()) {
            if (row_.size() != channels_)
                lines_.refuse(fmt::format("it has {}, not {}", counted(row_.size(), "column"), channels_));
            piece.resize(piece.size() + 1);
            for (size_t channel = 0; channel < channels_; ++channel) store(row_[channel], channel, piece);
            next_row();
        }
    }

    Lines lines_;
    Kind kind_;
    size_t channels_;  // 0 until the first row shows it
    bool has_said_channels_ = channels_ > 0;
    Columns row_;
};

}  // namespace

std::unique_ptr<Reader> read_text(SoundInput input, const InputOptions& hints) {
    return FileReader::open<TextReader>(std::move(input), hints);
}

}  // namespace bitrender
