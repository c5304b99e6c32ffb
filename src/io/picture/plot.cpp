#include "io/picture/plot.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "base/math.hpp"

namespace bitrender::plot {

std::vector<Mark> marks_of(const Axis& axis, int pixels, int gap) {
    std::vector<Mark> marks;
    if (axis.to <= axis.from) return marks;
    const auto add = [&](double value) {
        const double share = axis.is_logarithmic
                                 ? math::log(value / axis.from) / math::log(axis.to / axis.from)
                                 : (value - axis.from) / (axis.to - axis.from);
        const double unit = value >= 1e6 ? 1e6 : value >= 1e3 ? 1e3 : 1;
        if (share < -1e-9 || share > 1 + 1e-9) return;
        marks.push_back({static_cast<int>(math::nearest(share * (pixels - 1))),
                         fmt::format("{:.4g}{}", value / unit + 0.0,
                                     unit == 1e6   ? "M"
                                     : unit == 1e3 ? "k"
                                                   : "")});
    };
    if (axis.is_logarithmic) {
        const bool has_room = 0.3 * pixels * math::log(10) / math::log(axis.to / axis.from) >= gap;
        for (int power = 0; power < 9; ++power) {
            for (const int digit : {1, 2, 5}) {
                if (digit == 1 || has_room) add(digit * math::pow(10, power));
            }
        }
        return marks;
    }
    double step = 1e-6;
    for (int i = 0; step * pixels < (axis.to - axis.from) * gap; ++i) step *= i % 3 == 1 ? 2.5 : 2;
    for (auto i = static_cast<int64_t>(std::floor(axis.from / step));
         static_cast<double>(i) * step <= axis.to + step / 2; ++i)
        add(static_cast<double>(i) * step);
    return marks;
}

Canvas with_axes(const Axis& x, const Axis& y, int width, int height, int right) {
    Canvas canvas{left + width + right, top + height + bottom, paper};
    for (const Mark& mark : marks_of(x, width, 72)) {
        canvas.fill(left + mark.pixel, top, 1, height, rule);
        canvas.fill(left + mark.pixel, top + height, 1, tick, ink);
        canvas.write(left + mark.pixel - Canvas::width_of(mark.text) / 2, top + height + 12, mark.text, ink);
    }
    for (const Mark& mark : marks_of(y, height, 40)) {
        const int row = top + height - 1 - mark.pixel;
        canvas.fill(left, row, width, 1, rule);
        canvas.fill(left - tick, row, tick, 1, ink);
        canvas.write(left - 10 - Canvas::width_of(mark.text), row - 7, mark.text, ink);
    }
    canvas.write(left + (width - Canvas::width_of(x.label)) / 2, top + height + 38, x.label, ink);
    canvas.write_upward(10, top + (height + Canvas::width_of(y.label)) / 2, y.label, ink);
    return canvas;
}

Canvas draw_chart(const Chart& chart, int width) {
    constexpr Colour colours[] = {{255, 176, 64}, {96, 180, 255}, {130, 220, 130}, {240, 110, 160}};
    Canvas canvas = with_axes(chart.x, chart.y, width, plot_height, 36);
    const int pen = static_cast<int>(Chart::columns) / width;  // a narrow plot is shown small
    for (size_t line = chart.lines.size(); line-- > 0;) {
        const auto row_of = [&](int x) {
            const auto [first, end] = covered(x, width, Chart::columns);
            const double* values = chart.lines[line].data();
            const double depth =
                (chart.y.to - *std::max_element(values + first, values + end)) / (chart.y.to - chart.y.from);
            return top + static_cast<int>((plot_height - 2) * std::clamp(depth, 0.0, 1.0));
        };
        for (int x = 1; x < width; ++x) {
            const auto [high, low] = std::minmax({row_of(x - 1), row_of(x)});
            canvas.fill(left + x, high, pen, low - high + 2, colours[line % std::size(colours)]);
        }
    }
    return canvas;
}

std::pair<size_t, size_t> covered(int index, int pixels, size_t values) {
    const size_t first = index * values / pixels;
    return {first, std::max(first + 1, (index + 1) * values / pixels)};
}

}  // namespace bitrender::plot
