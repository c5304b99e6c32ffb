// The functions of a calculator, right to about the last place, and the same on every machine. Those of
// math.hpp are quicker, but lose digits on large arguments, and miss exact results such as the square root of
// 4 as a power.
#pragma once

namespace bitrender::precise {

/// In radians.
double sin(double x);
double cos(double x);
double tan(double x);
double atan2(double y, double x);

double exp(double x);
double expm1(double x);
double log(double x);
double log1p(double x);
double log2(double x);
double log10(double x);
/// As in JavaScript, 1 to an infinite power is no number.
double pow(double base, double exponent);
double cbrt(double x);

}  // namespace bitrender::precise
