#include "jobs/output/fade.hpp"

#include "base/fail.hpp"
#include "base/math.hpp"

namespace bitrender {
namespace {

/// The gain at `distance` samples from the silent end of a fade of `length` samples.
double fade_gain(Position distance, Position length) {
    if (distance >= length) return 1;
    return 0.5 - 0.5 * math::cos_cycles(0.5 * static_cast<double>(distance) / static_cast<double>(length));
}

void require_room(Fade fade, Duration length) {
    if (samples_in(fade.in + fade.out, length.rate) <= length.samples) return;
    fail("--fade takes {:g} s in and {:g} s out, but the sound lasts only {:g} s; shorten the fades", fade.in,
         fade.out, length.seconds());
}

}  // namespace

size_t add_fade(Circuit& circuit, size_t unit, Fade fade) {
    const SignalFormat signal = circuit.format(unit);
    const std::optional<Duration> length = circuit.expected_duration();
    if (length) require_room(fade, *length);
    if (!length && fade.out > 0)
        fail(
            "--fade cannot fade out, since it is not known how long the input is; save it as a WAV or DSF "
            "file "
            "first, or only fade in, with --fade {:g},0",
            fade.in > 0 ? fade.in : fade.out);
    const Position rise = samples_in(fade.in, signal.rate);
    const Position fall = samples_in(fade.out, signal.rate);
    const Position end = length ? length->at(signal.rate) : UINT64_MAX;
    Plan plan = per_channel(signal, [=](const Channel& channel) {
        const std::span<const double> input = channel.pcm();
        const std::span<double> output = channel.pcm_out();
        for (size_t i = 0; i < channel.count; ++i) {
            const Position at = channel.position + i;
            output[i] = input[i] * fade_gain(at, rise) * fade_gain(end - std::min(end, at + 1), fall);
        }
    });
    circuit.units.push_back({.name = "@fade",
                             .place = "--fade",
                             .plan = std::move(plan),
                             .clock = signal.rate,
                             .inputs = {unit}});
    return circuit.units.size() - 1;
}

void check_faded_length(Fade fade, Duration length, std::optional<Position> expected_samples) {
    if (!expected_samples) return require_room(fade, length);
    if (fade.out > 0 && length.samples != *expected_samples)
        fail(
            "--fade missed the end: the input said that it lasts {:g} s, but it lasts {:g} s; convert it "
            "without "
            "--fade first, and fade the result",
            Duration{*expected_samples, length.rate}.seconds(), length.seconds());
}

}  // namespace bitrender
