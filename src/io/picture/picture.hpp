// Pictures of data: bare as PGM, or with colour and axes as PNG.
#pragma once

#include <string>
#include <vector>

namespace bitrender {

struct Axis {
    std::string label;
    double from = 0, to = 1;
    bool is_logarithmic = false;
};

/// For a stretch of time in seconds. One that is short, or starts late, is counted from its own start.
Axis time_axis(double start, double length);

struct Picture {
    size_t width = 0, height = 0;
    std::vector<float> values;  ///< column after column, each from the bottom; 0 is dark and 1 bright
    Axis x, y, brightness;
    bool has_square_cells = false;

    float at(size_t column, size_t row) const { return values[column * height + row]; }
};

/// Lines over one x axis. Each has one value to a column of the plot.
struct Chart {
    static constexpr size_t columns = 960;

    Axis x, y;
    std::vector<std::vector<double>> lines;
};

/// Throws unless the path ends in .png or .pgm.
bool wants_png(const std::string& path);
/// Throws unless the path is empty or ends in .png. `what` names the picture, as in "a spectrum".
void require_png(const std::string& path, std::string_view what);
std::string encode_pgm(const Picture& picture);
std::string encode_png(const Picture& picture);
std::string encode_png(const Chart& chart);

}  // namespace bitrender
