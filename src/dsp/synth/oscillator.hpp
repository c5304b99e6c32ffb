#pragma once

#include <bitrender/signal.hpp>

#include "dsp/synth/wavetable.hpp"

namespace bitrender {

enum class Shape { sine, triangle, saw, square, pulse, table };

struct Wave {
    Shape shape = Shape::sine;
    std::shared_ptr<const Wavetable> table;  ///< null for a sine, and for a shape that is left to alias
};

/// A wave of amplitude 1 whose pitch and phase may change at every sample.
class Oscillator {
public:
    struct Controls {
        Control<double> hertz, cents, phase_cycles, duty;
    };

    Oscillator(Wave wave, Rate rate) : wave_{std::move(wave)}, rate_{static_cast<double>(rate)} {}

    void process(const Controls& controls, std::span<double> output);

private:
    double step_at(const Controls& controls, size_t sample);
    double naive(Phase phase, double duty) const;
    double band_limited(Phase phase, double step, double duty);

    Wave wave_;
    double rate_;
    Phase phase_ = 0;
    double cents_ = 0, detuning_ = 1;
    double last_step_ = 0;
    size_t harmonics_ = 0;
    const Cycle* cycle_ = nullptr;
};

}  // namespace bitrender
