#include "dsp/synth/oscillator.hpp"

#include <algorithm>

#include "base/math.hpp"

namespace bitrender {
namespace {

constexpr size_t piece = 512;
/// A step that was rounded down must not put an edge one sample late.
constexpr Phase edge_tolerance = Phase{1} << 34;

}  // namespace

void Oscillator::process(const Controls& controls, std::span<double> output) {
    Phase phases[piece];
    const bool is_steady =
        !controls.hertz.moves() && !controls.cents.moves() && !controls.phase_cycles.moves();
    for (size_t first = 0; first < output.size(); first += piece) {
        const size_t count = std::min(piece, output.size() - first);
        if (is_steady) {
            const Phase step = to_phase(step_at(controls, 0));
            Phase phase = phase_ + to_phase(controls.phase_cycles[0]);
            phase_ += count * step;
            if (wave_.shape == Shape::sine) {
                sines_from(phase, step, output.subspan(first, count));
                continue;
            }
            for (size_t i = 0; i < count; ++i, phase += step) phases[i] = phase;
        } else {
            for (size_t i = 0; i < count; ++i) {
                phases[i] = phase_ + to_phase(controls.phase_cycles[first + i]);
                phase_ += to_phase(step_at(controls, first + i));
            }
        }
        if (wave_.shape == Shape::sine) {
            sines_of({phases, count}, &output[first]);
            continue;
        }
        for (size_t i = first; i < first + count; ++i) {
            const Phase phase = phases[i - first];
            output[i] = wave_.table ? band_limited(phase, step_at(controls, i), controls.duty[i])
                                    : naive(phase, controls.duty[i]);
        }
    }
}

double Oscillator::step_at(const Controls& controls, size_t sample) {
    if (controls.cents[sample] != cents_) {
        cents_ = controls.cents[sample];
        detuning_ = math::pow(2, cents_ / 1200);
    }
    return controls.hertz[sample] * detuning_ / rate_;
}

double Oscillator::naive(Phase phase, double duty) const {
    if (wave_.shape == Shape::triangle) return 1 - 4 * std::abs(to_cycles(phase + quarter_cycle) - 0.5);
    if (wave_.shape == Shape::saw)
        return 2 * (to_cycles(phase + 2 * quarter_cycle + edge_tolerance) - to_cycles(edge_tolerance)) - 1;
    return to_cycles(phase + edge_tolerance) < (wave_.shape == Shape::pulse ? duty : 0.5) ? 1 : -1;
}

double Oscillator::band_limited(Phase phase, double step, double duty) {
    if (!cycle_ || step != last_step_) {
        const size_t harmonics = wave_.table->harmonics_at(step);
        if (!cycle_ || harmonics != harmonics_) cycle_ = &wave_.table->cycle(harmonics);
        harmonics_ = harmonics;
        last_step_ = step;
    }
    if (wave_.shape != Shape::pulse) return (*cycle_)(phase);
    // A pulse is the difference of two saws.
    const Phase ramp = phase + 2 * quarter_cycle;
    return (*cycle_)(ramp - to_phase(duty)) - (*cycle_)(ramp) + 2 * duty - 1;
}

}  // namespace bitrender
