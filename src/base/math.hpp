// Elementary functions built from +, -, * and / alone. The C library's results differ in the last bit
// between versions and processors, and one such bit changes every later bit of a modulator.
#pragma once

#include <cmath>

namespace bitrender::math {

constexpr double pi = 3.14159265358979323846;

/// Adding and subtracting this rounds a number below 2^51 to a whole one, ties to even.
constexpr double rounding_bias = 0x1.8p52;

inline double nearest(double x) {
    return std::abs(x) < 0x1p51 ? (x + rounding_bias) - rounding_bias : std::round(x);
}

/// Taylor coefficients of sin(2 pi x) / x in x squared, highest first: exact to a double for |x| <= 1/4.
struct SineSeries {
    static constexpr int terms = 11;
    double coefficient[terms]{};

    constexpr SineSeries() {
        double term = 2 * pi;
        for (int k = 0; k < terms; ++k) {
            coefficient[terms - 1 - k] = term;
            term *= -4 * pi * pi / ((2 * k + 2) * (2 * k + 3));
        }
    }
};
inline constexpr SineSeries sine_series;

double sin_cycles(double cycles);
double cos_cycles(double cycles);
double exp(double x);
double log(double x);
double pow(double base, double exponent);
/// The modified Bessel function of the first kind and order 0.
double bessel_i0(double x);

inline double from_decibels(double decibels) {
    return pow(10, decibels / 20);
}
inline double to_decibels(double amplitude) {
    return 20 * log(amplitude) / log(10);
}

}  // namespace bitrender::math
