#pragma once

#include <cstddef>

namespace bitrender {

/// The band edges of a low-pass, in hertz or in cycles per sample.
struct Band {
    double pass;  ///< the pass band ends here
    double stop;  ///< the stop band starts here
};

/// Kaiser's window, for `x` from -1 to 1.
class KaiserWindow {
public:
    explicit KaiserWindow(double beta);
    double operator()(double x) const;

private:
    double beta_, scale_;
};

/// The impulse response of a linear-phase low-pass, as a function of continuous time in samples.
class KaiserLowPass {
public:
    /// `length` should be at least length_for(band, attenuation_db).
    KaiserLowPass(Band cycles_per_sample, double attenuation_db, size_t length);

    static double length_for(Band cycles_per_sample, double attenuation_db);
    double operator()(double samples_from_centre) const;

private:
    KaiserWindow window_;
    double cutoff_, half_length_;
};

}  // namespace bitrender
