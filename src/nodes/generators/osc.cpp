#include <cmath>

#include "dsp/vector/levels.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/waves.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    Wave wave = chosen_wave(setup);
    if (wave.shape != Shape::pulse) setup.refuse_unused({"duty"}, R"(unless "shape" is "pulse")");
    if (setup.flag("naive") && wave.shape == Shape::table) setup.refuse_unused({"naive"}, "on a wavetable");
    if (setup.flag("naive")) wave.table = nullptr;
    const bool may_go_unused =
        setup.setting().spec.is_implied;  // alias reduction runs a copy at a higher rate
    if (2 * std::abs(setup.real("frequency")) > static_cast<double>(setup.signal().rate) &&
        !setup.flag("naive") && !may_go_unused) {
        setup.warn("frequency", fmt::format("this is above half the rate, so it {}",
                                            wave.table ? "is silent" : "aliases"));
    }
    return per_channel(
        setup.signal(),
        [oscillator = Oscillator{wave, setup.signal().rate}, frequency = setup.control("frequency"),
         detune = setup.control("detune"), phase = setup.control("phase"), duty = setup.control("duty"),
         amplitude = setup.control("amplitude"),
         is_unipolar = setup.flag("unipolar")](const Channel& channel) mutable {
            const std::span<double> samples = channel.pcm_out();
            oscillator.process(
                {channel.real(frequency), channel.real(detune), channel.real(phase), channel.real(duty)},
                samples);
            const Control<double> scale = channel.real(amplitude);
            if (scale.moves()) {
                for (size_t i = 0; i < samples.size(); ++i)
                    samples[i] = samples[i] * scale[i] + 0.0;  // never -0
            } else {
                scale_and_offset(samples, scale[0], 0, samples.data());
            }
            if (is_unipolar) scale_and_offset(samples, 0.5, 0.5, samples.data());
        });
}

}  // namespace

NodeType osc_node() {
    return {
        .name = "osc",
        .family = Family::generator,
        .summary = "An oscillator, band-limited by default",
        .params =
            {param::choice("shape", "sine triangle saw square pulse table",
                           "the waveform; each starts its cycle in phase with a sine"),
             param::real("frequency", 440, any_frequency, "Hz",
                         "the frequency; at 0 the wave holds its current phase")
                 .moving(),
             param::real("amplitude", 1, any_gain, "",
                         "the peak level of the ideal waveform; band-limited edges overshoot it")
                 .moving(),
             param::real("phase", 0, {-1e9, 1e9}, "cycles", "an offset added to the running phase").moving(),
             param::real("detune", 0, {-24'000, 24'000}, "cents", "an offset from the frequency").moving(),
             param::real("duty", 0.25, {0, 1}, "", "the fraction of each cycle for which a pulse is high")
                 .moving(),
             param::flag("unipolar", false, "output (1 + wave) / 2"),
             param::flag("naive", false, "turn band-limiting off, so that the sharp corners alias"),
             harmonics_param(), table_param(), param::own_rate()},
        .plan = plan,
        .follows_rate = true};
}

}  // namespace bitrender
