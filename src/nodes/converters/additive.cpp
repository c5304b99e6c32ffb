#include "base/math.hpp"
#include "base/thread_pool.hpp"
#include "dsp/synth/oscillator_bank.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/waves.hpp"

namespace bitrender {
namespace {

enum class Map { additive, geometric, exponential };
enum class Phases { random, zero };

/// Samples between two tunings of the bank, while its frequencies stand still and while they move.
constexpr size_t steady_interval = 2048, moving_interval = 32;

struct BankSettings {
    FrameLayout layout;
    double rate;
    Map map;
    std::vector<double> listed;
    ControlId frequency, stretch, gain;
    double ramp_samples;
    double longest_ramp;  ///< as a share of a generation
    double peak;          ///< of the wave
    bool moves;
};

class Additive {
public:
    Additive(BankSettings settings, OscillatorBank bank)
        : settings_{std::move(settings)},
          bank_{std::move(bank)},
          count_{settings_.layout.cells},
          places_(count_),
          steps_(count_),
          amplitudes_(count_) {
        for (size_t i = 0; i < count_; ++i) places_[i] = static_cast<double>(i);
        destinations_ = places_;
    }

    /// A tuning restarts the bank, so a copy can skip to one and play the rest of the block on another
    /// thread.
    void operator()(const Block& block, Buffer& output) {
        const size_t half = block.count / 2;
        if (settings_.moves || half < steady_interval || block.threads->size() == 1)
            return run(block, 0, block.count, &output);
        const size_t middle = half - (block.position + half) % steady_interval;
        Additive earlier = *this;
        block.threads->for_each(2, [&](size_t part) {
            if (part == 1) return earlier.run(block, 0, middle, &output);
            run(block, 0, middle, nullptr);
            run(block, middle, block.count, &output);
        });
    }

private:
    /// Goes from one sample of the block up to another. With no output, it only keeps up with the frames.
    void run(const Block& block, size_t from, size_t to, Buffer* output) {
        const Buffer& frames = block.inputs[0];
        const size_t interval = settings_.moves ? moving_interval : steady_interval;
        size_t next = 0;
        while (next < frames.frame_count() && frames.frame(next).tick < from) ++next;
        for (size_t at = from; at < to;) {
            const bool is_on_grid = (block.position + at) % interval == 0;
            const bool has_frame = next < frames.frame_count() && frames.frame(next).tick == at;
            for (; next < frames.frame_count() && frames.frame(next).tick == at; ++next)
                take(frames.frame(next), block, at);
            if (is_on_grid && settings_.moves) glide(block, at);
            if (is_on_grid || has_frame) bank_.tune(steps_);
            const size_t end =
                std::min<Position>({to, at + interval - (block.position + at) % interval,
                                    next < frames.frame_count() ? frames.frame(next).tick : SIZE_MAX});
            if (output) {
                play(block, at, end, *output);
            } else {
                bank_.skip(end - at);
            }
            at = end;
        }
    }

    void play(const Block& block, size_t from, size_t to, Buffer& output) {
        bank_.process(output.pcm(0).subspan(from, to - from),
                      output.channels() > 1 ? output.pcm(1).subspan(from, to - from) : std::span<double>{});
        const Control<double> gain = block.real(settings_.gain);
        for (size_t channel = 0; channel < output.channels(); ++channel) {
            const std::span<double> samples = output.pcm(channel);
            for (size_t i = from; i < to; ++i) samples[i] *= gain[i];
        }
    }

    double hertz_of(size_t i, double lowest, double stretch) const {
        if (!settings_.listed.empty()) return settings_.listed[i];
        if (settings_.layout.is_in_hertz) return places_[i];
        if (settings_.map == Map::additive) return lowest * (places_[i] + 1) * stretch;
        return lowest * (settings_.map == Map::geometric ? math::pow(places_[i] + 1, stretch)
                                                         : math::pow(stretch, places_[i]));
    }

    void map_frequencies(const Block& block, size_t at) {
        const double lowest = block.real(settings_.frequency)[at];
        const double stretch = block.real(settings_.stretch)[at];
        for (size_t i = 0; i < count_; ++i) {
            const double step = hertz_of(i, lowest, stretch) / settings_.rate;
            steps_[i] = step < 0.5 ? step : 0.5;  // also for a power that overflowed
        }
        is_mapped_ = true;
    }

    void glide(const Block& block, size_t at) {
        for (size_t i = 0; i < count_; ++i) places_[i] += glide_share_ * (destinations_[i] - places_[i]);
        map_frequencies(block, at);
    }

    void take(const Frame& frame, const Block& block, size_t at) {
        const FrameLayout& layout = settings_.layout;
        if (layout.content == FrameLayout::Content::partials) {
            for (size_t i = 0; i < count_; ++i) {
                destinations_[i] = frame.values[count_ + i];
                if (amplitudes_[i] == 0) places_[i] = destinations_[i];
            }
        }
        glide_share_ = std::min(1.0, 4 * moving_interval / frame.length);
        if (!is_mapped_ || settings_.moves) map_frequencies(block, at);

        // Amplitudes that add up to 1 cannot clip. Shares do so already; each cell gets an equal part.
        const double scale =
            1 / (layout.full_scale *
                 (layout.content == FrameLayout::Content::cells ? static_cast<double>(count_) : 1));
        double sum = 0;
        for (size_t i = 0; i < count_; ++i) {
            amplitudes_[i] = steps_[i] < 0.5 ? scale * frame.values[i] : 0;
            sum += std::abs(amplitudes_[i]);
        }
        for (double& amplitude : amplitudes_) amplitude /= settings_.peak * std::max(sum, 1.0);
        bank_.ramp_to(amplitudes_, static_cast<size_t>(std::min(settings_.ramp_samples,
                                                                settings_.longest_ramp * frame.length)));
    }

    BankSettings settings_;
    OscillatorBank bank_;
    size_t count_;
    std::vector<double> places_, destinations_;  // in the map: whole numbers, but for partials
    std::vector<double> steps_, amplitudes_;
    double glide_share_ = 0;
    bool is_mapped_ = false;
};

std::vector<double> listed_frequencies(const Setup& setup, size_t count) {
    if (setup.given("frequencies") || setup.signal().frames.is_in_hertz)
        setup.refuse_unused({"frequency", "map", "stretch"}, "when the frequencies are listed");
    return frequencies_for(setup, count, "oscillator");
}

/// With fewer harmonics a wave may peak higher than with all of them.
double peak_of(const Wave& wave) {
    if (!wave.table) return 1;
    double peak = 1;
    for (const size_t harmonics : {1, 2, 3, 4, 6, 8, 16, 64, 2048}) {
        peak = std::max(peak, wave.table->cycle(std::min(harmonics, wave.table->harmonics_at(0))).peak());
    }
    return peak;
}

Plan plan(const Setup& setup) {
    const FrameLayout layout = setup.signal().frames;
    if (layout.cells > limits::oscillators)
        setup.refuse(
            "in",
            fmt::format(
                R"({} oscillators are more than the limit of {}; put "histogram" or "bins" before this)",
                layout.cells, limits::oscillators));
    if (setup.signal().channels > 1)
        setup.refuse("", R"(its parameters must be mono; pick one channel with "channels")");
    if (setup.flag("glide")) setup.refuse_unused({"ramp"}, "with a full glide");
    const Wave wave = chosen_wave(setup);
    const Random random{setup.seed()};
    std::vector<Phase> phases(layout.cells);
    std::vector<double> pans(setup.real("spread") > 0 ? layout.cells : 0);
    if (setup.choice<Phases>("phases") == Phases::random) {
        for (size_t i = 0; i < phases.size(); ++i) phases[i] = random.word(i);
    }
    // Steps of the golden ratio fill the width evenly, and keep neighbours apart.
    for (size_t i = 0; i < pans.size(); ++i)
        pans[i] = setup.real("spread") * (2 * to_cycles(2 * quarter_cycle + i * 0x9E3779B97F4A7C15) - 1);

    SignalFormat output = setup.signal(Kind::pcm);
    output.channels = pans.empty() ? 1 : 2;
    const auto rate = static_cast<double>(output.rate);
    BankSettings settings{.layout = layout,
                          .rate = rate,
                          .map = setup.choice<Map>("map"),
                          .listed = listed_frequencies(setup, layout.cells),
                          .frequency = setup.control("frequency"),
                          .stretch = setup.control("stretch"),
                          .gain = setup.control("gain"),
                          .ramp_samples = setup.flag("glide") ? 1e15 : std::round(setup.real("ramp") * rate),
                          .longest_ramp = setup.given("ramp") || setup.flag("glide") ? 1 : 0.25,
                          .peak = peak_of(wave),
                          .moves = setup.moves("frequency") || setup.moves("stretch") ||
                                   layout.content == FrameLayout::Content::partials};
    return per_block(output,
                     Additive{std::move(settings), OscillatorBank{std::move(phases), wave.table, pans}});
}

}  // namespace

NodeType additive_node() {
    return {
        "additive",
        Family::converter,
        "An oscillator bank with one oscillator per cell, bin or partial; those above half the sample rate "
        "are muted",
        {param::in({Kind::frames}, "the oscillators' amplitudes"),
         param::real("frequency", 55, {0, 1e9}, "Hz", "the base frequency, f in \"map\"").moving(),
         param::choice("map", "additive geometric exponential",
                       "the frequency of oscillator i, counted from 0: additive is f (i + 1) s, geometric is "
                       "f (i + 1)^s, and exponential is f s^i"),
         param::real("stretch", 1, {0, 1000}, "", "the spacing of the frequencies, s in \"map\"").moving(),
         param::real("frequencies", {}, {0, 1e9}, "Hz", "one frequency per oscillator, instead of a map")
             .list(),
         param::choice("shape", "sine triangle saw square table", "the waveform of every oscillator"),
         harmonics_param(), table_param(),
         param::choice("phases", "random zero",
                       "the starting phases; random ones keep the peaks of a harmonic bank low"),
         param::real("ramp", 0.005, {0, 1000}, "s",
                     "the fade time to each new amplitude, or 0 to jump; the default is capped at a quarter "
                     "of a generation"),
         param::flag("glide", false, "fade to each new amplitude over the whole generation"),
         param::real("spread", 0, {0, 1}, "",
                     "the stereo width over which the oscillators are panned; 0 gives mono"),
         param::real("gain", 0.9, any_gain, "", "the output gain; up to 1, the sum cannot clip").moving()},
        plan};
}

}  // namespace bitrender
