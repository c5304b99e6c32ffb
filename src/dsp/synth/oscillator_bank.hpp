#pragma once

#include "dsp/synth/wavetable.hpp"
#include "dsp/vector/simd.hpp"

namespace bitrender {

/// A sum of many oscillators, whose amplitudes ramp linearly.
///
/// A sine costs one multiplication and one subtraction, by the recurrence s[n+1] = 2 cos(w) s[n] - s[n-1].
/// That gathers rounding errors, so tune() must restart it from the exact phases every few thousand samples.
class OscillatorBank {
public:
    /// Oscillators that the vector loop runs side by side.
    static constexpr size_t group = 4 * simd::lanes;

    struct alignas(64) Group {
        double now[group], before[group], twice_cosine[group];
        double amplitude[group], slope[group];
        double left[group], right[group];
    };

    /// `table` is null for sines. `pans` run from -1 to 1; with none the output is mono.
    OscillatorBank(std::vector<Phase> phases, std::shared_ptr<const Wavetable> table,
                   std::span<const double> pans);

    /// Ramps to these amplitudes over the next `samples` samples; 0 jumps to them at once.
    /// tune() must follow.
    void ramp_to(std::span<const double> amplitudes, size_t samples);
    void tune(std::span<const double> cycles_per_sample);
    /// `right` is empty for mono.
    void process(std::span<double> left, std::span<double> right);
    /// Moves on as process() would, but makes no sound. tune() must come before the next process().
    void skip(size_t samples);

private:
    void count_off(size_t samples);
    void settle();
    void play_tables(Group& voices, size_t first, std::span<double> left, std::span<double> right) const;

    size_t count_;
    std::shared_ptr<const Wavetable> table_;
    std::vector<Group> groups_;
    std::vector<size_t> sounding_;  // groups
    std::vector<Phase> phases_, steps_;
    std::vector<const Cycle*> cycles_;
    std::vector<double> targets_;
    size_t ramp_left_ = 0;
    uint64_t since_tuning_ = 0;
};

}  // namespace bitrender
