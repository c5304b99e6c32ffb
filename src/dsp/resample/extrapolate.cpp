#include "dsp/resample/extrapolate.hpp"

#include <algorithm>

namespace bitrender {
namespace {

constexpr size_t highest_predictor_order = 64;

/// Weights of the samples 1, 2, ... back.
std::vector<double> fit_predictor(std::span<const double> known) {
    std::vector<double> forward(known.begin(), known.end());
    std::vector<double> backward = forward;
    std::vector<double> weights;
    double first_energy = 0;
    for (size_t order = 1; order <= std::min(highest_predictor_order, known.size() / 2); ++order) {
        double cross = 0;
        double energy = 0;
        for (size_t i = order; i < known.size(); ++i) {
            cross += forward[i] * backward[i - 1];
            energy += forward[i] * forward[i] + backward[i - 1] * backward[i - 1];
        }
        if (order == 1) first_energy = energy;
        if (energy <= 1e-20 * first_energy) break;  // what is left is rounding
        const double reflection = 2 * cross / energy;
        const std::vector<double> shorter = weights;
        for (size_t i = 0; i < shorter.size(); ++i)
            weights[i] -= reflection * shorter[shorter.size() - 1 - i];
        weights.push_back(reflection);
        for (size_t i = known.size() - 1; i >= order; --i) {
            backward[i] = backward[i - 1] - reflection * forward[i];
            forward[i] -= reflection * backward[i - 1];
        }
    }
    return weights;
}

}  // namespace

std::vector<double> extrapolate(std::span<const double> known, size_t count) {
    const std::vector<double> weights = fit_predictor(known);
    double peak = 0;
    for (const double sample : known) peak = std::max({peak, sample, -sample});
    std::vector<double> signal(known.end() - static_cast<ptrdiff_t>(weights.size()), known.end());
    for (size_t n = 0; n < count; ++n) {
        double next = 0;
        for (size_t i = 0; i < weights.size(); ++i) next += weights[i] * signal[signal.size() - 1 - i];
        // Burg's predictor is stable in theory; rounding can tip one that fits a pure tone.
        signal.push_back(std::clamp(next, -2 * peak, 2 * peak));
    }
    return {signal.end() - static_cast<ptrdiff_t>(count), signal.end()};
}

}  // namespace bitrender
