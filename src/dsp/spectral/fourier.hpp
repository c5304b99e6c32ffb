#pragma once

#include <complex>
#include <memory>
#include <span>

#include "dsp/vector/simd.hpp"

struct fftw_plan_s;

namespace bitrender {

/// A real FFT of any size through FFTW, in both directions and unscaled.
class Fourier {
public:
    explicit Fourier(size_t size);

    std::span<double> samples() { return samples_; }
    std::span<std::complex<double>> bins() { return bins_; }
    void forward();
    /// Overwrites the bins.
    void backward();

private:
    simd::Vector<double> samples_;
    simd::Vector<std::complex<double>> bins_;
    std::shared_ptr<fftw_plan_s> forward_, backward_;  // a plan serves any arrays, so copies share it
};

/// A window that starts at 0 and peaks at size / 2.
std::vector<double> hann_window(size_t size);

}  // namespace bitrender
