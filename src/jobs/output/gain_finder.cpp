#include "jobs/output/gain_finder.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/math.hpp"
#include "dsp/resample/true_peak.hpp"
#include "dsp/vector/peak.hpp"
#include "io/file/paths.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

/// At this many times the rate, a peak between samples is missed by less than the margin between SACD's
/// limit and the limiter's ceiling.
constexpr Rate fine_ratio = 16;
/// A peak of -240 dB is the rounding error of a filter, and no sound to normalise.
constexpr double silence = 1e-12;

/// Rounded down to a hundredth of a decibel, so that a note can state it exactly.
double gain_to_reach(double ceiling, double peak) {
    return math::from_decibels(std::floor(100 * math::to_decibels(ceiling / peak)) / 100);
}

double sample_peak(Circuit& circuit, size_t unit, JobContext& job_context, Notices& notices) {
    double peak = 0;
    circuit.add_sink(unit, [&](const Buffer& block) {
        for (size_t channel = 0; channel < block.channels(); ++channel)
            peak = std::max(peak, peak_of(block.pcm(channel)));
    });
    job_context.run(circuit, notices);
    return peak;
}

double true_peak(Circuit& circuit, size_t unit, JobContext& job_context, Notices& notices) {
    const SignalFormat signal = circuit.format(unit);
    std::vector<TruePeakMeter> meters(signal.channels, TruePeakMeter{signal.rate});
    circuit.add_sink(unit, [&](const Buffer& block) {
        for (size_t channel = 0; channel < meters.size(); ++channel) meters[channel].add(block.pcm(channel));
    });
    job_context.run(circuit, notices);
    double peak = 0;
    for (const TruePeakMeter& meter : meters) peak = std::max(peak, meter.peak());
    return peak;
}

}  // namespace

double gain_for_peak(double peak, double usual_gain, Depth depth) {
    if (peak * usual_gain <= 1) return usual_gain;
    const double room_for_dither = depth.is_float ? 0 : 2 / depth.full_scale();
    return gain_to_reach(1 - room_for_dither, peak);
}

double find_gain(Circuit& circuit, const OutputStage& stage, const OutputSpec& spec,
                 JobContext& job_context) {
    if (!stage.levelled_unit) return stage.gain;
    const size_t unit = *stage.levelled_unit;
    Notices notices;  // the pass that writes will give them again

    if (spec.normalize_db) {
        const double peak = true_peak(circuit, unit, job_context, notices) / stage.gain;
        const double target =
            math::from_decibels(*spec.normalize_db) * (stage.modulates ? sacd::reference_level : 1);
        constexpr double just_under = 1 - 1e-14;  // so that rounding cannot take 0 dB over full scale
        return peak > silence ? just_under * target / peak : any_gain;
    }
    if (!stage.modulates)
        return gain_for_peak(sample_peak(circuit, unit, job_context, notices) / stage.gain, stage.gain,
                             stage.depth);

    // The limiter sees the sound after it is upsampled, with the ringing at both its ends.
    const Rate fine_rate = std::min(fine_ratio * circuit.format(unit).rate, circuit.format(stage.unit).rate);
    const size_t fine =
        circuit.add_node("resample", unit, Value{}.set("rate", fine_rate), {job_context.registry(), notices});
    const double peak = sample_peak(circuit, fine, job_context, notices);
    const bool has_limiter = !spec.modulator.order || *spec.modulator.order > 2;
    const double limit =
        spec.modulator.quality == Quality::sacd ? sacd::peak_within_windows : sacd::peak_limit;
    const double ceiling = has_limiter ? limit : 1;
    return peak <= ceiling ? stage.gain : gain_to_reach(ceiling, peak / stage.gain);
}

void require_second_reading(const std::vector<std::string>& inputs, const OutputSpec& spec) {
    if (!spec.measures_level()) return;
    for (const std::string& input : inputs) {
        if (is_pipe(input))
            fail(
                "{}: {} reads the sound twice, which a pipe does not allow; save it to a file first, or give "
                "--gain a number",
                input == "-" ? "standard input" : input, spec.level_flag());
    }
}

void note_found_gain(double gain, double usual_gain, const OutputSpec& spec, Notices& notices) {
    if (gain == usual_gain) return;
    notices.note(fmt::format("{} sets the gain to {:+.2f} dB", spec.level_flag(), math::to_decibels(gain)));
}

}  // namespace bitrender
