#pragma once

#include <algorithm>

#include "dsp/spectral/fourier.hpp"

namespace bitrender {

/// Multiplies the spectrum of a signal by changing magnitudes, with Hann windows that overlap by three
/// quarters. The output is `size` samples late.
class SpectralFilter {
public:
    /// `size` is a multiple of 4.
    explicit SpectralFilter(size_t size)
        : fourier_{size}, window_{hann_window(size)}, input_(size), output_(size), hop_{size / 4} {}

    /// Whether the next sample is the centre of a window, in which case call set_magnitudes() first.
    bool is_at_centre() const { return filled_ == 0; }
    /// One magnitude per bin, from 0 Hz to half the rate.
    void set_magnitudes(const std::vector<double>& magnitudes) {
        // A window is whole two hops after its centre.
        if (earlier_.empty()) earlier_ = magnitudes;
        if (!later_.empty()) std::swap(earlier_, later_);
        later_ = magnitudes;
    }

    double operator()(double x) {
        input_[input_.size() - hop_ + filled_] = x;
        const double y = output_[filled_];
        if (++filled_ == hop_) transform();
        return y;
    }

private:
    void transform() {
        const size_t size = input_.size();
        const double scale = 1 / (1.5 * static_cast<double>(size));  // squared windows add up to 1.5
        const auto shift = [&](std::vector<double>& samples) {
            std::fill(
                std::copy(samples.begin() + static_cast<ptrdiff_t>(hop_), samples.end(), samples.begin()),
                samples.end(), 0);
        };
        std::ranges::transform(input_, window_, fourier_.samples().begin(), std::multiplies{});
        fourier_.forward();
        for (size_t bin = 0; bin < earlier_.size(); ++bin) fourier_.bins()[bin] *= scale * earlier_[bin];
        fourier_.backward();
        shift(input_);
        shift(output_);
        for (size_t i = 0; i < size; ++i) output_[i] += window_[i] * fourier_.samples()[i];
        filled_ = 0;
    }

    Fourier fourier_;
    std::vector<double> window_, input_, output_, earlier_, later_;
    size_t hop_, filled_ = 0;
};

}  // namespace bitrender
