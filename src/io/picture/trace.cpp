#include "io/picture/trace.hpp"

#include <algorithm>
#include <cmath>

#include "io/picture/plot.hpp"

namespace bitrender {
namespace {

using namespace plot;

constexpr Colour bright{255, 176, 64}, dim{170, 104, 44}, cool{96, 180, 255};
constexpr int right = 36, lowest_lane = 96;
/// With fewer samples to a column, their spread says nothing that the peaks do not.
constexpr double samples_for_spread = 32;

/// The plot of one channel.
class Lane {
public:
    Lane(const Axis& time, double reach, int width, int height)
        : canvas_{with_axes(time, {.label = "level", .from = -reach, .to = reach}, width, height, right)},
          reach_{reach},
          width_{width},
          height_{height} {}

    const Canvas& canvas() const { return canvas_; }

    /// Bars up for ones and down for zeros, with gaps between them where there is room.
    void draw_bits(const std::vector<SampleRun>& bits) {
        const bool has_gaps = 4 * bits.size() <= static_cast<size_t>(width_);
        for (int x = 0; x < width_; ++x) {
            const size_t index = covered(x, width_, bits.size()).first;
            if (has_gaps && covered(x + 1, width_, bits.size()).first != index) continue;
            stroke(x, 0, bits[index].sum, bits[index].sum > 0 ? bright : cool);
        }
    }

    /// Straight lines from each sample to the next.
    void draw_line(const std::vector<SampleRun>& samples) {
        constexpr int pen = 2;
        const auto level_at = [&](int x) {
            const size_t place = x * samples.size();
            const size_t before = std::min(place / width_, samples.size() - 1);
            const size_t after = std::min(before + 1, samples.size() - 1);
            return std::lerp(samples[before].sum, samples[after].sum,
                             static_cast<double>(place % width_) / width_);
        };
        for (int x = 0; x < width_; ++x) {
            const auto [first, end] = covered(x, width_, samples.size());
            stroke(x, level_at(x), level_at(x + 1), bright, pen);
            // A sample that lies between two columns may be a peak.
            if (end < samples.size() && end * width_ < (x + 1) * samples.size())
                stroke(x, level_at(x), samples[first + 1].sum, bright, pen);
        }
    }

    /// The band between the peaks, and within it a brighter one for the RMS.
    void draw_band(const std::vector<SampleRun>& runs) {
        SampleRun previous = runs[0];
        for (int x = 0; x < width_; ++x) {
            const auto [first, end] = covered(x, width_, runs.size());
            SampleRun column;
            for (size_t i = first; i < end; ++i) column.join(runs[i]);
            const bool has_spread =
                runs[0].count * static_cast<double>(runs.size()) >= samples_for_spread * width_;
            stroke(x, std::min(column.lowest, previous.highest), std::max(column.highest, previous.lowest),
                   has_spread ? dim : bright);
            const double spread = std::sqrt(column.variance());
            if (has_spread)
                stroke(x, std::max(column.lowest, column.mean() - spread),
                       std::min(column.highest, column.mean() + spread), bright);
            previous = column;
        }
    }

private:
    void stroke(int x, double from, double to, Colour colour, int width = 1) {
        const auto row_of = [&](double level) {
            return top + static_cast<int>((height_ - 2) * (reach_ - level) / (2 * reach_));
        };
        const auto [high, low] = std::minmax({row_of(from), row_of(to)});
        canvas_.fill(left + x, high, width, low - high + 2, colour);
    }

    Canvas canvas_;
    double reach_;
    int width_, height_;
};

Canvas draw(const Trace& trace, int width) {
    double reach = trace.full_scale;
    for (const std::vector<SampleRun>& runs : trace.channels) {
        for (const SampleRun& run : runs) reach = std::max({reach, run.highest, -run.lowest});
    }
    const auto lanes = static_cast<int>(trace.channels.size());
    const int height = std::max(lowest_lane, plot_height / lanes);
    const int step = top + height + top / 2;
    Canvas canvas{left + width + right, (lanes - 1) * step + top + height + bottom, paper};
    int y = 0;
    for (const std::vector<SampleRun>& runs : trace.channels) {
        Lane lane{trace.time, reach, width, height};
        if (runs.size() > static_cast<size_t>(width)) {
            lane.draw_band(runs);
        } else if (!runs.empty()) {
            trace.is_bits ? lane.draw_bits(runs) : lane.draw_line(runs);
        }
        canvas.paste(0, y, lane.canvas());  // the next lane hides this one's time axis
        y += step;
    }
    return canvas;
}

}  // namespace

void SampleRun::join(const SampleRun& other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    sum += other.sum;
    sum_of_squares += other.sum_of_squares;
    count += other.count;
}

double SampleRun::variance() const {
    return count > 0 ? std::max(0.0, sum_of_squares / count - mean() * mean()) : 0;
}

std::string encode_png(const Trace& trace) {
    const size_t width = std::max(Chart::columns, trace.is_bits ? trace.channels[0].size() : 0);
    return draw(trace, static_cast<int>(width)).to_png();
}

std::string encode_png(const Trace& trace, const Chart& chart) {
    const Canvas first = draw(trace, Chart::columns / 2);
    const Canvas second = draw_chart(chart, Chart::columns / 2);
    Canvas both{first.width() + second.width(), std::max(first.height(), second.height()), paper};
    both.paste(0, 0, first);
    both.paste(first.width(), 0, second);
    return both.to_png();
}

}  // namespace bitrender
