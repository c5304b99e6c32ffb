// The margins, colours and axes that all PNG pictures share.
#pragma once

#include "io/picture/canvas.hpp"
#include "io/picture/picture.hpp"

namespace bitrender::plot {

constexpr int left = 104, top = 16, bottom = 64, plot_height = 512, tick = 5;
constexpr Colour paper{18, 18, 24}, ink{205, 205, 215}, rule{48, 48, 60};

struct Mark {
    int pixel;
    std::string text;
};

/// Round values, at least `gap` pixels apart.
std::vector<Mark> marks_of(const Axis& axis, int pixels, int gap);
/// An empty plot of this size, with a margin of `right` pixels on its right.
Canvas with_axes(const Axis& x, const Axis& y, int width, int height, int right);
/// A narrower plot than the chart's columns shows the highest of those that a pixel covers.
Canvas draw_chart(const Chart& chart, int width);
/// The values that pixel `index` of `pixels` covers: at least one.
std::pair<size_t, size_t> covered(int index, int pixels, size_t values);

}  // namespace bitrender::plot
