#include "jobs/output/rounder.hpp"

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {

Rounder::Rounder(const SignalFormat& signal, Depth depth, Dither dither) : rounded_{signal} {
    std::optional<NoiseShaper> shaper;
    if (dither == Dither::shaped) shaper.emplace(static_cast<double>(signal.rate));
    for (size_t channel = 0; channel < signal.channels; ++channel)
        channels_.emplace_back(depth.full_scale(), dither != Dither::none,
                               Random{0}.fork("dither").fork(channel), shaper);
}

const Buffer& Rounder::round(const Buffer& sound, const Block& block) {
    rounded_.resize(sound.size());
    block.for_each_channel(channels_.size(), [&](size_t channel) {
        channels_[channel].process(sound.pcm(channel), rounded_.pcm(channel).data());
    });
    return rounded_;
}

void Rounder::skip(const Buffer& sound, const Block& block) {
    const uint64_t before = clipped_samples();
    round(sound, block);
    clipped_unwritten_ += clipped_samples() - before;
}

void Rounder::measure(const Buffer& block) {
    for (size_t channel = 0; channel < channels_.size(); ++channel)
        channels_[channel].watch(block.pcm(channel));
}

double Rounder::peak() const {
    double peak = 0;
    for (const Requantiser& channel : channels_) peak = std::max(peak, channel.peak());
    return peak;
}

uint64_t Rounder::clipped_samples() const {
    uint64_t clipped = 0;
    for (const Requantiser& channel : channels_) clipped += channel.clipped();
    return clipped - clipped_unwritten_;
}

void Rounder::warn_of_clipping(Notices& notices) const {
    if (clipped_samples() == 0) return;
    notices.warn(
        fmt::format("{} clipped; the peak is {:.2f} dB over full scale, so use --gain fit, which lowers the "
                    "level by that, or --bits f32",
                    counted(clipped_samples(), "sample"), std::ceil(100 * math::to_decibels(peak())) / 100));
}

}  // namespace bitrender
