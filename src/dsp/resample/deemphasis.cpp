#include "dsp/resample/deemphasis.hpp"

#include <algorithm>
#include <numeric>

#include "base/math.hpp"
#include "dsp/resample/fir.hpp"
#include "dsp/resample/kaiser.hpp"

namespace bitrender {
namespace {

constexpr double pole_seconds = 50e-6;
constexpr double zero_seconds = 15e-6;
constexpr double direct_share = zero_seconds / pole_seconds;

constexpr size_t taps = 2 * Deemphasis::latency + 8;  // fir_add() takes a multiple of 8
constexpr size_t present_tap = taps - 1 - Deemphasis::latency;

/// Integrates the interpolating curve against the low-pass's impulse response, over the last step.
/// `time_constant` is in samples. The weights add up to `total`.
std::vector<double> step_weights(double time_constant, double total) {
    constexpr size_t slices = 64;
    const KaiserLowPass curve{{.pass = 0.455, .stop = 0.545}, 90, 2 * Deemphasis::latency};
    const double memory = std::min(1.0, 16 * time_constant);
    std::vector<double> weights(taps);
    for (size_t slice = 0; slice < slices; ++slice) {
        const double age = memory * (static_cast<double>(slice) + 0.5) / slices;
        const double response = math::exp(-age / time_constant);
        for (size_t tap = 0; tap < taps; ++tap)
            weights[tap] += response * curve(static_cast<double>(tap) - present_tap + age);
    }
    const double scale = total / std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight *= scale;
    return weights;
}

}  // namespace

Deemphasis::Deemphasis(double rate)
    : decay_{math::exp(-std::min(1 / (pole_seconds * rate), 100.0))},
      weights_{step_weights(pole_seconds * rate, (1 - decay_) * (1 - direct_share))},
      window_(taps - 1) {}

void Deemphasis::process(std::span<const double> input, std::span<double> output) {
    charges_.assign((input.size() + fir_stride - 1) / fir_stride * fir_stride, 0);
    window_.insert(window_.end(), input.begin(), input.end());
    window_.resize(taps + charges_.size());
    fir_add(window_.data(), weights_.data(), taps, charges_);
    for (size_t i = 0; i < input.size(); ++i) {
        low_pass_ = decay_ * low_pass_ + charges_[i];
        // A tail would end in subnormal numbers, which are slow, and never in digital silence.
        if (std::abs(low_pass_) < 1e-100) low_pass_ = 0;
        output[i] = direct_share * window_[present_tap + i] + low_pass_;
    }
    window_.erase(window_.begin(), window_.begin() + std::ssize(input));
    window_.resize(taps - 1);
}

}  // namespace bitrender
