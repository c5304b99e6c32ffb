// Samples as text: one line to a sample or a frame, one column to a channel or a cell.
#include <fmt/core.h>
#include <charconv>

#include "base/text.hpp"
#include "io/formats/codecs.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t longest_line = 1 << 14;

std::vector<std::string_view> columns_of(std::string_view line) {
    constexpr std::string_view gaps = " \t\r\n,;";
    std::vector<std::string_view> columns;
    for (size_t at = 0; (at = line.find_first_not_of(gaps, at)) != std::string_view::npos;
         at += columns.back().size()) {
        columns.push_back(line.substr(at, line.find_first_of(gaps, at) - at));
    }
    return columns;
}

class TextReader final : public Reader {
public:
    TextReader(SoundInput input, const InputOptions& hints) : input_{std::move(input)}, file_{input_.file} {
        if (hints.rate == 0)
            file_.refuse("a text has no header; if it holds samples, give their rate with --in-rate");
        if (file_.peek(3) == "\xEF\xBB\xBF") file_.skip(3);
        info_.format = "txt";
        info_.signal = input_.checked(hints.kind, hints.rate,
                                      hints.channels > 0 ? hints.channels : columns_of(peek_line()).size());
        info_.signal.width = hints.width;
        if (hints.kind == Kind::pcm) info_.depth = {64, true};
    }

private:
    std::string_view peek_line() {
        for (size_t reach = 64; reach <= longest_line; reach *= 2) {
            const std::string_view text = file_.peek(reach);
            const size_t end = text.find('\n');
            if (end != std::string_view::npos || text.size() < reach)
                return text.substr(0, std::min(end, reach) + 1);
        }
        refuse_line("it is too long");
    }

    [[noreturn]] void refuse_line(const std::string& reason) const {
        file_.refuse(fmt::format("line {}: {}", line_, reason));
    }

    void store(std::string_view text, size_t channel, Buffer& piece) const {
        const size_t at = piece.size() - 1;
        if (piece.kind() == Kind::pcm) {
            const std::optional<double> value = parse_real(text);
            if (!value) refuse_line(fmt::format("\"{}\" is no finite number", text));
            piece.pcm(channel)[at] = *value;
            return;
        }
        const uint64_t largest = ones(piece.kind() == Kind::bits ? 1 : info_.signal.width);
        uint64_t value = 0;
        const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
        if (error != std::errc{} || end != text.end() || value > largest) {
            refuse_line(fmt::format("\"{}\" is no whole number from 0 to {}", text, largest));
        }
        if (piece.kind() == Kind::bits) return write_bits(piece.words(channel), at, 1, value);
        piece.words(channel)[at] = value;
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        for (std::string_view line; piece.size() < wanted && !(line = peek_line()).empty();
             file_.skip(line.size()), ++line_) {
            const std::vector<std::string_view> columns = columns_of(line);
            if (columns.empty()) continue;
            if (columns.size() != piece.channels())
                refuse_line(
                    fmt::format("it has {}, not {}", counted(columns.size(), "column"), piece.channels()));
            piece.resize(piece.size() + 1);
            for (size_t channel = 0; channel < columns.size(); ++channel)
                store(columns[channel], channel, piece);
        }
    }

    SoundInput input_;
    InputFile& file_;
    uint64_t line_ = 1;
};

class TextWriter final : public Writer {
public:
    explicit TextWriter(SoundOutput output) : output_{std::move(output)} {}

    void write(const Buffer& block) override {
        for (size_t frame = 0; frame < block.frame_count(); ++frame) {
            for (const double value : block.frame(frame).values) add(value);
            end_line();
        }
        for (size_t i = 0; block.kind() != Kind::frames && i < block.size(); ++i) {
            for (size_t channel = 0; channel < block.channels(); ++channel) {
                if (block.kind() == Kind::pcm) add(block.pcm(channel)[i]);
                if (block.kind() == Kind::bits) text_ += get_bit(block.words(channel), i) ? "1 " : "0 ";
                if (block.kind() == Kind::word) text_ += std::to_string(block.words(channel)[i]) + ' ';
            }
            end_line();
        }
    }

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        output_.file.write(text_);
        output_.report_lost_tags(tags.names());
    }

private:
    /// Adding zero turns -0 into 0.
    void add(double value) { text_ += fmt::format("{:.17g} ", value + 0.0); }

    void end_line() {
        text_.back() = '\n';
        if (text_.size() < longest_line) return;
        output_.file.write(text_);
        text_.clear();
    }

    SoundOutput output_;
    std::string text_;
};

}  // namespace

std::unique_ptr<Reader> read_text(SoundInput input, const InputOptions& hints) {
    return std::make_unique<TextReader>(std::move(input), hints);
}

std::unique_ptr<Writer> write_text(SoundOutput output) {
    return std::make_unique<TextWriter>(std::move(output));
}

}  // namespace bitrender
