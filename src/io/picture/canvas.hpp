#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

struct Colour {
    uint8_t red, green, blue;
};

/// Pixels counted from the top left. Whatever falls outside is left out.
class Canvas {
public:
    Canvas(int width, int height, Colour paper)
        : width_{width}, height_{height}, pixels_(static_cast<size_t>(width) * height, paper) {}

    void fill(int x, int y, int width, int height, Colour colour);
    /// The font has only what our axes need. Text is 14 pixels high, and starts at its top left.
    void write(int x, int y, std::string_view text, Colour colour) { draw_text(x, y, text, colour, false); }
    void write_upward(int x, int y, std::string_view text, Colour colour) {
        draw_text(x, y, text, colour, true);
    }
    static int width_of(std::string_view text) { return 12 * static_cast<int>(text.size()); }

    int width() const { return width_; }
    int height() const { return height_; }
    /// Puts the other's top left at this point.
    void paste(int x, int y, const Canvas& other);

    std::string to_png() const;

private:
    void draw_text(int x, int y, std::string_view text, Colour colour, bool is_upward);

    int width_, height_;
    std::vector<Colour> pixels_;
};

}  // namespace bitrender
