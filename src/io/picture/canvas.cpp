#include "io/picture/canvas.hpp"

#include <png.h>
#include <algorithm>

#include "base/fail.hpp"

namespace bitrender {
namespace {

/// Rows from the top, five dots each.
struct Glyph {
    char character;
    uint8_t rows[9];
};

constexpr Glyph font[] = {{'0', {14, 17, 17, 17, 17, 17, 14}},
                          {'1', {4, 12, 4, 4, 4, 4, 14}},
                          {'2', {14, 17, 1, 2, 4, 8, 31}},
                          {'3', {30, 1, 1, 14, 1, 1, 30}},
                          {'4', {2, 6, 10, 18, 31, 2, 2}},
                          {'5', {31, 16, 30, 1, 1, 17, 14}},
                          {'6', {14, 16, 16, 30, 17, 17, 14}},
                          {'7', {31, 1, 2, 4, 4, 8, 8}},
                          {'8', {14, 17, 17, 14, 17, 17, 14}},
                          {'9', {14, 17, 17, 15, 1, 1, 14}},
                          {'.', {0, 0, 0, 0, 0, 0, 4}},
                          {'-', {0, 0, 0, 14}},
                          {'(', {2, 4, 8, 8, 8, 4, 2}},
                          {')', {8, 4, 2, 2, 2, 4, 8}},
                          {'B', {30, 17, 17, 30, 17, 17, 30}},
                          {'H', {17, 17, 17, 31, 17, 17, 17}},
                          {'M', {17, 27, 21, 21, 17, 17, 17}},
                          {'a', {0, 0, 14, 1, 15, 17, 15}},
                          {'b', {16, 16, 30, 17, 17, 17, 30}},
                          {'c', {0, 0, 15, 16, 16, 16, 15}},
                          {'d', {1, 1, 15, 17, 17, 17, 15}},
                          {'e', {0, 0, 14, 17, 31, 16, 15}},
                          {'f', {7, 8, 30, 8, 8, 8, 8}},
                          {'i', {4, 0, 12, 4, 4, 4, 14}},
                          {'k', {16, 16, 18, 20, 24, 20, 18}},
                          {'l', {12, 4, 4, 4, 4, 4, 14}},
                          {'m', {0, 0, 26, 21, 21, 21, 21}},
                          {'n', {0, 0, 30, 17, 17, 17, 17}},
                          {'q', {0, 0, 15, 17, 17, 17, 15, 1, 1}},
                          {'r', {0, 0, 23, 24, 16, 16, 16}},
                          {'s', {0, 0, 15, 16, 14, 1, 30}},
                          {'t', {8, 8, 30, 8, 8, 8, 7}},
                          {'u', {0, 0, 17, 17, 17, 17, 15}},
                          {'v', {0, 0, 17, 17, 17, 10, 4}},
                          {'x', {0, 0, 17, 10, 4, 10, 17}},
                          {'y', {0, 0, 17, 17, 17, 17, 15, 1, 14}},
                          {'z', {0, 0, 31, 2, 4, 8, 31}}};

}  // namespace

void Canvas::fill(int x, int y, int width, int height, Colour colour) {
    for (int row = std::max(y, 0); row < std::min(y + height, height_); ++row) {
        for (int column = std::max(x, 0); column < std::min(x + width, width_); ++column)
            pixels_[row * width_ + column] = colour;
    }
}

void Canvas::paste(int x, int y, const Canvas& other) {
    for (int row = 0; row < other.height_; ++row) {
        for (int column = 0; column < other.width_; ++column)
            fill(x + column, y + row, 1, 1, other.pixels_[row * other.width_ + column]);
    }
}

void Canvas::draw_text(int x, int y, std::string_view text, Colour colour, bool is_upward) {
    for (size_t i = 0; i < text.size(); ++i) {
        const Glyph* glyph = std::ranges::find(font, text[i], &Glyph::character);
        for (int dot = 0; dot < 45 && glyph != std::end(font); ++dot) {
            if ((glyph->rows[dot / 5] >> (4 - dot % 5) & 1) == 0) continue;
            const int along = width_of(text.substr(0, i)) + 2 * (dot % 5);
            const int down = 2 * (dot / 5);
            fill(x + (is_upward ? down : along), y + (is_upward ? -along : down), 2, 2, colour);
        }
    }
}

std::string Canvas::to_png() const {
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = static_cast<uint32_t>(width_),
                    .height = static_cast<uint32_t>(height_),
                    .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) == 0)
        fail("libpng failed: {}", image.message);
    bytes.resize(size);
    return bytes;
}

}  // namespace bitrender
