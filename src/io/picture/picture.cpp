#include "io/picture/picture.hpp"

#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "base/math.hpp"
#include "io/file/paths.hpp"
#include "io/picture/plot.hpp"

namespace bitrender {
namespace {

using namespace plot;

uint8_t to_byte(double share) {
    return static_cast<uint8_t>(math::nearest(255 * std::clamp(share, 0.0, 1.0)));
}

/// A path through Ottosson's Oklab space, on which lightness rises evenly from black by purple to yellow.
Colour colour_of(double share) {
    const double lightness = 0.1 + 0.87 * share;
    const double chroma = 0.04 + 0.06 * share + 0.11 * math::sin_cycles(share / 2);
    const double hue = 0.75 + 0.55 * share;
    const double a = chroma * math::cos_cycles(hue);
    const double b = chroma * math::sin_cycles(hue);
    const double l = math::pow(lightness + 0.39634 * a + 0.21580 * b, 3);
    const double m = math::pow(lightness - 0.10556 * a - 0.06385 * b, 3);
    const double s = math::pow(lightness - 0.08948 * a - 1.29149 * b, 3);
    const auto gamma = [](double linear) {
        return to_byte(linear < 0.0031308 ? 12.92 * linear : 1.055 * math::pow(linear, 1 / 2.4) - 0.055);
    };
    return {gamma(4.07674 * l - 3.30771 * m + 0.23097 * s), gamma(-1.26844 * l + 2.60976 * m - 0.34132 * s),
            gamma(-0.00420 * l - 0.70342 * m + 1.70761 * s)};
}

Colour palette(double share) {
    static const auto colours = [] {
        std::array<Colour, 256> all{};
        for (size_t i = 0; i < all.size(); ++i) all[i] = colour_of(static_cast<double>(i) / 255);
        return all;
    }();
    return colours[to_byte(share)];
}

}  // namespace

Axis time_axis(double start, double length) {
    if (length >= 1 && (start == 0 || start + length < 1000))
        return {.label = "time (s)", .from = start, .to = start + length};
    const auto [unit, per_second] = length >= 1      ? std::pair{"s", 1.0}
                                    : length >= 1e-3 ? std::pair{"ms", 1e3}
                                                     : std::pair{"us", 1e6};
    const std::string origin = start > 0 ? fmt::format(" after {:.10g} s", start) : "";
    return {.label = fmt::format("time ({}){}", unit, origin), .to = length * per_second};
}

bool wants_png(const std::string& path) {
    if (extension_of(path) != "png" && extension_of(path) != "pgm")
        fail("{}: a picture's name must end in .png or .pgm", path);
    return extension_of(path) == "png";
}

void require_png(const std::string& path, std::string_view what) {
    if (!path.empty() && extension_of(path) != "png") fail("{}: {}'s name must end in .png", path, what);
}

std::string encode_pgm(const Picture& picture) {
    std::string bytes = fmt::format("P5\n{} {}\n255\n", picture.width, picture.height);
    for (size_t row = picture.height; row-- > 0;) {
        for (size_t column = 0; column < picture.width; ++column)
            bytes += static_cast<char>(to_byte(picture.at(column, row)));
    }
    return bytes;
}

std::string encode_png(const Picture& picture) {
    // Whole multiples keep every cell the same size.
    const auto enlarged = [](size_t values, size_t room) {
        return static_cast<int>(values * std::max<size_t>(1, room / values));
    };
    const int height = picture.height > 640 ? plot_height : enlarged(picture.height, 640);
    const int width =
        picture.has_square_cells
            ? static_cast<int>(std::clamp<size_t>(picture.width * height / picture.height, 1, 4096))
            : enlarged(picture.width, 1200);
    Canvas canvas = with_axes(picture.x, picture.y, width, height, 124);
    for (int x = 0; x < width; ++x) {
        const size_t column = covered(x, width, picture.width).first;
        for (int y = 0; y < height; ++y) {
            const auto [first, end] = covered(y, height, picture.height);
            const float* values = &picture.values[column * picture.height];
            canvas.fill(left + x, top + height - 1 - y, 1, 1,
                        palette(*std::max_element(values + first, values + end)));
        }
    }
    const int key = left + width + 14;
    for (int y = 0; y < height; ++y)
        canvas.fill(key, top + height - 1 - y, 12, 1, palette(y / (height - 1.0)));
    for (const Mark& mark :
         marks_of(picture.brightness, height,
                  picture.brightness.to == 1 || picture.brightness.label != "state" ? 60 : height / 4)) {
        canvas.write(key + 20, top + height - 8 - mark.pixel, mark.text, ink);
    }
    canvas.write_upward(key + 84, top + (height + Canvas::width_of(picture.brightness.label)) / 2,
                        picture.brightness.label, ink);
    return canvas.to_png();
}

std::string encode_png(const Chart& chart) {
    return draw_chart(chart, Chart::columns).to_png();
}

}  // namespace bitrender
