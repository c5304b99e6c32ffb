#include "dsp/resample/kaiser.hpp"

#include "base/math.hpp"

namespace bitrender {
namespace {

double beta_for(double attenuation_db) {
    return 0.1102 * (attenuation_db - 8.7);
}

}  // namespace

KaiserWindow::KaiserWindow(double beta) : beta_{beta}, scale_{1 / math::bessel_i0(beta)} {}

double KaiserWindow::operator()(double x) const {
    return std::abs(x) >= 1 ? 0 : math::bessel_i0(beta_ * std::sqrt(1 - x * x)) * scale_;
}

KaiserLowPass::KaiserLowPass(Band cycles_per_sample, double attenuation_db, size_t length)
    : window_{beta_for(attenuation_db)},
      cutoff_{(cycles_per_sample.pass + cycles_per_sample.stop) / 2},
      half_length_{static_cast<double>(length) / 2} {}

double KaiserLowPass::length_for(Band cycles_per_sample, double attenuation_db) {
    // The transition is as wide as the window's main lobe.
    return 2 * beta_for(attenuation_db) / (math::pi * (cycles_per_sample.stop - cycles_per_sample.pass));
}

double KaiserLowPass::operator()(double samples_from_centre) const {
    const double t = samples_from_centre;
    const double sinc = t == 0 ? 2 * cutoff_ : math::sin_cycles(cutoff_ * t) / (math::pi * t);
    return sinc * window_(t / half_length_);
}

}  // namespace bitrender
