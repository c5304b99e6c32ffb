#include <cmath>

#include "dsp/spectral/spectral_filter.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

/// Filtered noise is Gaussian. At this level a peak beyond full scale is rarer than one in a day.
constexpr double highest_noise_rms = 0.15;

struct Placement {
    size_t lowest_bin, cells;
    double scale;
    bool is_noise;
    double noise_scale;  ///< from magnitudes whose squares add up to 1

    void place(std::span<const double> values, std::vector<double>& magnitudes) const {
        double power = 0;
        for (const double value : values.first(cells)) power += value * value * scale * scale;
        const double gain = is_noise ? scale * noise_scale / std::sqrt(std::max(power, 1.0)) : scale;
        for (size_t i = 0; i < cells; ++i) magnitudes[lowest_bin + i] = gain * values[i];
    }
};

Placement placement_of(const Setup& setup, size_t size) {
    const FrameLayout layout = setup.signal().frames;
    if (layout.content == FrameLayout::Content::partials)
        setup.refuse("in", R"(partials go to "additive"; for this, take their "noise" or "transients" part)");
    require_at_most_one(setup, {"lowest_bin", "frequency"});
    const double bins_per_hertz = static_cast<double>(size) / static_cast<double>(setup.signal().rate);
    const size_t lowest = setup.given("frequency") ? std::llround(setup.real("frequency") * bins_per_hertz)
                                                   : setup.whole("lowest_bin");
    if (lowest > size / 2)
        setup.refuse(setup.given("frequency") ? "frequency" : "lowest_bin",
                     fmt::format("this is past half the rate, which is bin {}", size / 2));
    const size_t cells = std::min(layout.cells, size / 2 + 1 - lowest);
    if (cells < layout.cells)
        setup.warn("size", fmt::format("only {} of the {} values fit below half the rate; raise it", cells,
                                       layout.cells));

    const bool is_noise = !setup.given("source");
    const bool shares_power = is_noise && layout.content == FrameLayout::Content::cells;
    // Uniform noise has a power of 1/3, spread over size / 2 bins.
    return {.lowest_bin = lowest,
            .cells = cells,
            .scale = 1 / (layout.full_scale * (shares_power ? std::sqrt(static_cast<double>(cells)) : 1)),
            .is_noise = is_noise,
            .noise_scale = highest_noise_rms * std::sqrt(1.5 * static_cast<double>(size))};
}

Plan plan(const Setup& setup) {
    const size_t size = setup.whole("size");
    if (size % 4 != 0)
        setup.refuse("size", fmt::format("{} does not divide by 4; a power of two is quickest", size));
    setup.setting().context.tally->uses_fftw = true;
    const Placement placement = placement_of(setup, size);
    SignalFormat output = setup.signal(Kind::pcm);
    if (!placement.is_noise || output.channels > 1)
        setup.refuse_unused({"channels"}, "when an input sets the channels");
    output.channels = whole_or(setup, "channels", output.channels);

    Plan late =
        per_channel(output, [placement, filter = SpectralFilter{size}, seed = Random{setup.seed()},
                             id = setup.control("gain"),
                             magnitudes = std::vector<double>(size / 2 + 1)](const Channel& channel) mutable {
            const Buffer& frames = channel.block.inputs[0];
            const Random random = seed.fork(channel.index);
            const Control<double> gain = channel.real(id);
            for (size_t i = 0, next = 0; i < channel.count; ++i) {
                for (; next < frames.frame_count() && frames.frame(next).tick == i; ++next)
                    placement.place(frames.frame(next).values, magnitudes);
                if (filter.is_at_centre()) filter.set_magnitudes(magnitudes);
                channel.pcm_out()[i] =
                    filter(gain[i] * (placement.is_noise ? 2 * random.uniform(channel.position + i) - 1
                                                         : channel.pcm(1)[i]));
            }
        });
    return compensate_latency(std::move(late), size);
}

}  // namespace

NodeType subtractive_node() {
    return {"subtractive",
            Family::converter,
            "Filter white noise, or any sound, with frames: each value is the gain of one FFT bin",
            {param::in({Kind::frames}, "the gains of the bins"),
             param::input("source", {Kind::pcm},
                          "the sound to filter; by default white noise, at a level that does not clip"),
             param::whole("size", 1024, {16, 1 << 18}, "samples",
                          "the FFT length, which is twice the number of bins"),
             param::whole("lowest_bin", 1, {0, 1 << 17}, "", "the FFT bin that the first value controls"),
             param::real("frequency", {}, {0, 1e9}, "Hz",
                         "the frequency that the first value controls, instead of \"lowest_bin\""),
             param::real("gain", 1, any_gain, "", "the output gain").moving(),
             param::whole("channels", 1, channel_counts, "",
                          "the number of channels, each with independent noise")},
            plan};
}

}  // namespace bitrender
