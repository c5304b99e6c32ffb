#include "dsp/resample/polyphase.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dsp/resample/fir.hpp"

namespace bitrender {
namespace {

constexpr size_t most_stored_coefficients = 1 << 18;
/// A cubic between this many rows per sample is exact to about -210 dB at the top of the band.
constexpr double interpolated_rows = 512;

Band per_sample(const PolyphaseStage::Spec& spec) {
    const auto rate = static_cast<double>(spec.from);
    return {spec.band.pass / rate, spec.band.stop / rate};
}

void copy_strided(const double* from, size_t from_step, double* to, size_t to_step, size_t count) {
    const auto copy = [&](size_t read, size_t write) {
        for (size_t i = 0; i < count; ++i) to[i * write] = from[i * read];
    };
    // With steps that are known when compiling, the usual cases are vectorised.
    if (from_step == 1 && to_step == 1) return copy(1, 1);
    if (from_step == 2 && to_step == 1) return copy(2, 1);
    copy(from_step, to_step);
}

}  // namespace

size_t PolyphaseStage::Spec::taps() const {
    // The estimate is not so exact that a fraction of a tap is worth eight more.
    return simd::padded(std::llround(KaiserLowPass::length_for(per_sample(*this), attenuation_db)));
}

double PolyphaseStage::Spec::latency() const {
    return (static_cast<double>(taps()) / 2 + 1) / static_cast<double>(from);
}

PolyphaseStage::PolyphaseStage(const Spec& spec)
    : up_{spec.to / std::gcd(spec.from, spec.to)},
      down_{spec.from / std::gcd(spec.from, spec.to)},
      taps_{spec.taps()},
      method_{choose_method()},
      rows_per_sample_{
          method_ == Method::interpolated
              ? static_cast<size_t>(std::ceil(interpolated_rows * std::min(1.0, 2 * per_sample(spec).stop)))
              : up_},
      coefficients_{std::make_shared<simd::Vector<double>>(design(spec))},
      window_(taps_ / 2 - 1) {}

PolyphaseStage::Method PolyphaseStage::choose_method() const {
    if (up_ > 1 && up_ * taps_ > most_stored_coefficients) return Method::interpolated;
    if (std::min(up_, down_) == 1 && std::max(up_, down_) < simd::lanes) return Method::strands;
    return down_ == 1 && up_ % simd::lanes == 0 ? Method::spread : Method::rows;
}

simd::Vector<double> PolyphaseStage::design(const Spec& spec) const {
    const KaiserLowPass response{per_sample(spec), spec.attenuation_db, taps_};
    // The cubic needs one row before the first phase and two after the last.
    const bool has_margins = method_ == Method::interpolated;
    const size_t rows = rows_per_sample_ + (has_margins ? 3 : 0);
    const double centre = static_cast<double>(taps_) / 2 - 1;
    const bool splits_taps = method_ == Method::strands && down_ > 1;
    simd::Vector<double> table(splits_taps ? down_ * strand_taps() : rows * taps_);
    for (size_t row = 0; row < rows; ++row) {
        const double offset =
            (static_cast<double>(row) - (has_margins ? 1 : 0)) / static_cast<double>(rows_per_sample_);
        for (size_t tap = 0; tap < taps_; ++tap) {
            size_t index = row * taps_ + tap;
            if (splits_taps) index = tap % down_ * strand_taps() + tap / down_;
            if (method_ == Method::spread) index = tap * rows + row;
            table[index] = response(static_cast<double>(tap) - centre - offset);
        }
    }
    return table;
}

size_t PolyphaseStage::start_early(size_t outputs) {
    const size_t inputs = (outputs * down_ + up_ - 1) / up_;
    phase_ = inputs * up_ - outputs * down_;
    window_.clear();
    return inputs + taps_ / 2 - 1;
}

std::span<const double> PolyphaseStage::process(std::span<const double> input) {
    window_.insert(window_.end(), input.begin(), input.end());
    if (window_.size() < taps_) return {};
    // Two methods make whole groups, so after an early start they drop the first few outputs instead.
    const size_t dropped =
        method_ == Method::spread || method_ == Method::strands ? std::exchange(phase_, 0) : 0;
    const uint64_t phases_covered = (window_.size() - taps_ + 1) * up_ - phase_;
    const size_t count = (phases_covered + down_ - 1) / down_;
    if (output_.size() < count) output_.resize(count);
    const std::span<double> output{output_.data(), count};

    switch (method_) {
        case Method::rows:
            fir_polyphase(window_.data(), coefficients_->data(), taps_, {up_, down_, phase_}, output);
            break;
        case Method::spread: fir_spread(window_.data(), coefficients_->data(), taps_, up_, output); break;
        case Method::strands: convolve_strands(output); break;
        case Method::interpolated: interpolate(output); break;
    }

    const uint64_t next = phase_ + count * down_;
    window_.erase(window_.begin(), window_.begin() + static_cast<ptrdiff_t>(next / up_));
    phase_ = next % up_;
    return output.subspan(dropped);
}

/// Going up, each phase of the output is a convolution of the input. Going down, the output is a sum of
/// convolutions, one per phase of the input.
void PolyphaseStage::convolve_strands(std::span<double> output) {
    constexpr size_t piece = 8 * fir_stride;
    const size_t taps = strand_taps();
    const size_t groups = output.size() / up_;
    strand_.resize(piece + taps);
    sums_.resize(piece);
    for (size_t first = 0; first < groups; first += piece) {
        const size_t count = std::min(piece, groups - first);
        const std::span<double> sums{sums_.data(), (count + fir_stride - 1) / fir_stride * fir_stride};
        for (size_t up = 0; up < up_; ++up) {
            std::ranges::fill(sums, 0);
            for (size_t down = 0; down < down_; ++down) {
                // What lies past the window meets only padding, or gives sums that are thrown away.
                const double* from = &window_[first * down_ + down];
                const size_t present = std::min<uint64_t>(
                    count + taps, (window_.size() - first * down_ - down + down_ - 1) / down_);
                // Going up, every phase reads the same strand.
                if (up == 0) copy_strided(from, down_, strand_.data(), 1, present);
                fir_add(strand_.data(), &(*coefficients_)[(up + down) * taps],
                        (taps_ - down + down_ - 1) / down_, sums);
            }
            copy_strided(sums.data(), 1, &output[first * up_ + up], up_, count);
        }
    }
}

void PolyphaseStage::interpolate(std::span<double> output) const {
    uint64_t phase = phase_;
    for (double& sample : output) {
        const uint64_t fine = phase % up_ * rows_per_sample_;
        const double t = static_cast<double>(fine % up_) / static_cast<double>(up_);
        double y[4];
        fir_polyphase(&window_[phase / up_], &(*coefficients_)[fine / up_ * taps_], taps_, {4, 1, 0}, y);
        // Lagrange's cubic through y at -1, 0, 1 and 2.
        sample = (t + 1) * t * ((t - 1) * y[3] / 6 - (t - 2) * y[2] / 2) +
                 (t - 1) * (t - 2) * ((t + 1) * y[1] / 2 - t * y[0] / 6);
        phase += down_;
    }
}

}  // namespace bitrender
