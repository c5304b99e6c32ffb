// Samples as text: one line per sample or frame, one column per channel or cell.
#include <fmt/format.h>

#include "io/formats/codecs.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t piece_bytes = 1 << 14;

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

    void finish(Tags& /*tags*/) override { output_.file.write(text_); }

private:
    /// Adding zero turns -0 into 0.
    void add(double value) { text_ += fmt::format("{:.17g} ", value + 0.0); }

    void end_line() {
        text_.back() = '\n';
        if (text_.size() < piece_bytes) return;
        output_.file.write(text_);
        text_.clear();
    }

    SoundOutput output_;
    std::string text_;
};

}  // namespace

std::unique_ptr<Writer> write_text(SoundOutput output) {
    return std::make_unique<TextWriter>(std::move(output));
}

}  // namespace bitrender
