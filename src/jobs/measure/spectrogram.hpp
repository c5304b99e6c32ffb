#pragma once

#include <bitrender/render.hpp>

#include "dsp/spectral/spectrum.hpp"
#include "graph/plan/circuit.hpp"
#include "jobs/common/frame_picker.hpp"
#include "jobs/measure/column_pool.hpp"
#include "jobs/measure/frame_times.hpp"
#include "signal/queue.hpp"

namespace bitrender {

/// How a value becomes a brightness.
enum class PictureScale { decibels, linear };
/// In the order of the enum.
const std::vector<std::string>& picture_scale_names();
/// Returns nothing for an empty name, and throws for an unknown one.
std::optional<PictureScale> parse_picture_scale(const std::string& name);

/// Draws a signal over time, one column after another: frames as they are, and sound as its spectrum.
class Spectrogram {
public:
    /// Adds itself to the circuit as a sink. Bits are decoded at `pcm_rate`.
    Spectrogram(Circuit& circuit, size_t unit, Rate pcm_rate, PictureOptions options,
                const BuildContext& context, const Excerpt& excerpt = {});

    std::string encode(bool as_png, Duration length, Notices& notices);
    /// Whether it draws a sound whose spectrum hardly changes, so that the picture tells little.
    bool is_steady() const;

private:
    void receive_frames(const Buffer& block);
    void receive_sound(const Buffer& block);
    void add_windows();
    void add_column(std::span<const double> values);
    double edge_of(size_t row) const;
    Axis horizontal_axis(Duration length) const;
    void label_axes(Picture& picture, Duration length, double range_db) const;

    PictureOptions options_;
    Excerpt excerpt_;
    SignalFormat signal_;
    size_t values_ = 0;  // in a column, before it is fitted to the height
    bool is_in_decibels_ = false;
    std::optional<PowerSpectrum> spectrum_;
    std::optional<Queue> waiting_;
    Buffer window_, hop_;
    std::vector<size_t> edges_;
    std::vector<float> column_;
    std::optional<ColumnPool> pool_;
    std::optional<FramePicker> picker_;
    FrameTimes frame_times_;
};

/// Returns a unit that gives this unit's words as PCM, or its bits as PCM at `pcm_rate`. PCM and frames need
/// none, so for those it returns the unit itself.
size_t add_decoder(Circuit& circuit, size_t unit, Rate pcm_rate, const BuildContext& context);
/// Finds the unit whose frames (an automaton's cells, or a histogram) drive this unit's sound. Returns the
/// unit itself if there is none.
size_t driving_frames(const Circuit& circuit, size_t unit);
/// One generation of a two-dimensional automaton.
Picture grid_picture(const FrameLayout& layout, std::span<const double> cells);

}  // namespace bitrender
