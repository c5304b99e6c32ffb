#include "dsp/encode/limiter.hpp"

#include <algorithm>

namespace bitrender {
namespace {

/// Longer than a cycle of the lowest tone, so that the gain does not follow the wave.
constexpr double hold_seconds = 0.06;
constexpr double release_seconds = 0.5;

}  // namespace

Limiter::Limiter(double ceiling, double blocks_per_second)
    : ceiling_{ceiling},
      hold_blocks_{static_cast<uint64_t>(hold_seconds * blocks_per_second) + 1},
      release_step_{1 / (release_seconds * blocks_per_second)} {
    gains_.fill(1);
}

void Limiter::observe(uint64_t block, double peak) {
    const double allowed = peak > ceiling_ ? ceiling_ / peak : 1;
    allowed_[block % memory] = allowed;
    // A stream that is loud from its first sample leaves no time to fade.
    if (block <= attack) gains_[0] = std::min(gains_[0], allowed);
}

void Limiter::decide(uint64_t block) {
    const double current = gain_at_start_of(block);
    const double allowed_now = allowed_[block % memory];
    if (allowed_now < 1 && allowed_now < 1.02 * current) held_until_ = block + hold_blocks_;
    double gain = std::min(allowed_now, block < held_until_ ? current : current + release_step_);
    for (size_t ahead = 1; ahead <= attack; ++ahead) {
        const double allowed = allowed_[(block + ahead) % memory];
        if (allowed < gain)
            gain = std::min(gain, allowed + (current - allowed) * static_cast<double>(ahead - 1) /
                                                static_cast<double>(ahead));
        gain = std::min(gain, std::max(allowed, current));
    }
    gains_[(block + 1) % memory] = gain;
}

void Limiter::duck(uint64_t first, uint64_t last, double factor) {
    const auto ramp = static_cast<double>(std::max<uint64_t>(1, (last - first) / 2));
    for (uint64_t block = first + 1; block <= last + 1; ++block) {
        const double depth = std::min(1.0, static_cast<double>(block - first) / ramp);
        gains_[block % memory] *= 1 + (factor - 1) * depth;
    }
    held_until_ = last + hold_blocks_;
}

}  // namespace bitrender
