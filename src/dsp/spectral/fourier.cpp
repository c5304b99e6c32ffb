#include "dsp/spectral/fourier.hpp"

#include <fftw3.h>
#include <mutex>

#include "base/math.hpp"

namespace bitrender {
namespace {

std::mutex planner;  // FFTW's is not thread-safe

fftw_complex* as_fftw(std::span<std::complex<double>> bins) {
    return reinterpret_cast<fftw_complex*>(bins.data());
}

template <class Make>
std::shared_ptr<fftw_plan_s> make_plan(Make make) {
    const std::lock_guard lock{planner};
    return {make(), [](fftw_plan plan) {
                const std::lock_guard again{planner};
                fftw_destroy_plan(plan);
            }};
}

}  // namespace

Fourier::Fourier(size_t size) : samples_(size), bins_(size / 2 + 1) {}

// A measured plan would differ from run to run, and with it the last bits.

void Fourier::forward() {
    const auto size = static_cast<int>(samples_.size());
    if (!forward_)
        forward_ = make_plan(
            [&] { return fftw_plan_dft_r2c_1d(size, samples_.data(), as_fftw(bins_), FFTW_ESTIMATE); });
    fftw_execute_dft_r2c(forward_.get(), samples_.data(), as_fftw(bins_));
}

void Fourier::backward() {
    const auto size = static_cast<int>(samples_.size());
    if (!backward_)
        backward_ = make_plan(
            [&] { return fftw_plan_dft_c2r_1d(size, as_fftw(bins_), samples_.data(), FFTW_ESTIMATE); });
    fftw_execute_dft_c2r(backward_.get(), as_fftw(bins_), samples_.data());
}

std::vector<double> hann_window(size_t size) {
    std::vector<double> window(size);
    for (size_t i = 0; i < size; ++i)
        window[i] = 0.5 - 0.5 * math::cos_cycles(static_cast<double>(i) / static_cast<double>(size));
    return window;
}

}  // namespace bitrender
