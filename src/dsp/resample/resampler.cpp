#include "dsp/resample/resampler.hpp"

#include <algorithm>

namespace bitrender {
namespace {

/// The rates on the way, from the lower to the higher.
std::vector<Rate> stage_rates(Rate low, Rate high, bool rising) {
    if (high < 4 * low) return {low, high};
    std::vector<Rate> rates{low, 2 * low};
    if (rising) {
        // Most samples come from the last stage. A whole factor there puts its phases in vector lanes,
        // and a start well above the band keeps its filter short.
        Rate factor = simd::lanes;
        while (high % (2 * factor) == 0 && high / (2 * factor) >= 7 * low) factor *= 2;
        if (high % factor == 0 && high / factor > 2 * low) rates.push_back(high / factor);
    } else {
        // A filter's length grows with the factor that it divides by.
        while (high > 64 * rates.back()) rates.push_back(16 * rates.back());
    }
    rates.push_back(high);
    return rates;
}

std::vector<PolyphaseStage::Spec> plan_stages(const Resampler::Spec& spec) {
    const bool rising = spec.to > spec.from;
    const std::vector<Rate> rates =
        stage_rates(std::min(spec.from, spec.to), std::max(spec.from, spec.to), rising);
    std::vector<PolyphaseStage::Spec> stages;
    for (size_t i = 0; i + 1 < rates.size(); ++i) {
        // Away from the steep filter, only the first image or alias of its band has to go.
        const Band wide{spec.band.pass, static_cast<double>(rates[i]) - spec.band.stop};
        stages.push_back({rates[rising ? i : i + 1], rates[rising ? i + 1 : i], i == 0 ? spec.band : wide,
                          spec.attenuation_db});
    }
    PolyphaseStage::Spec& last = stages.back();
    if (rising && last.to % last.from == 0 && last.band.stop >= 300'000 && stages.size() > 1)
        last.attenuation_db = spec.far_images_db;
    if (!rising) std::ranges::reverse(stages);
    return stages;
}

}  // namespace

double Resampler::Spec::latency() const {
    double seconds = 0;
    for (const auto& stage : plan_stages(*this)) seconds += stage.latency();
    return seconds;
}

Band Resampler::widest_band(Rate from, Rate to) {
    // The transition begins so gently that the loss at 20 kHz, just inside it, is 0.000001 dB.
    const auto lower_rate = static_cast<double>(std::min(from, to));
    return {0.45 * lower_rate, 0.5 * lower_rate};
}

Resampler::Resampler(const Spec& spec) {
    for (const auto& stage : plan_stages(spec)) stages_.emplace_back(stage);
}

void Resampler::prime(std::span<const double> history) {
    size_t early = 0;
    for (size_t i = stages_.size(); i-- > 0;) early = stages_[i].start_early(early);
    process(history.last(early));
}

std::span<const double> Resampler::process(std::span<const double> input) {
    for (PolyphaseStage& stage : stages_) input = stage.process(input);
    return input;
}

}  // namespace bitrender
