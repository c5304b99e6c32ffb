#include "base/math.hpp"

#include <algorithm>
#include <limits>

namespace bitrender::math {
namespace {

constexpr double ln2 = 0.693147180559945309417;
constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

double sin_cycles(double cycles) {
    const double centred = cycles - nearest(cycles);
    const double x = std::min(std::abs(centred), 0.5 - std::abs(centred));
    double sum = 0;
    for (const double coefficient : sine_series.coefficient) sum = sum * (x * x) + coefficient;
    return std::copysign(std::min(sum * x, 1.0), centred);
}

double cos_cycles(double cycles) {
    return sin_cycles(0.25 - std::abs(cycles - nearest(cycles)));
}

double exp(double x) {
    if (std::isnan(x)) return x;
    if (std::abs(x) > 750) return x > 0 ? infinity : 0;
    // ln 2 in two parts, the first short enough for its product with `twos` to be exact.
    constexpr double ln2_high = 0x1.62e42feep-1;
    constexpr double ln2_low = 0x1.a39ef35793c76p-33;
    const double twos = nearest(x / ln2);
    const double rest = (x - twos * ln2_high) - twos * ln2_low;
    double sum = 1;
    for (int k = 14; k > 0; --k) sum = 1 + sum * rest / k;
    return std::ldexp(sum, static_cast<int>(twos));
}

double log(double x) {
    if (x == 0) return -infinity;
    if (!(x > 0)) return std::numeric_limits<double>::quiet_NaN();
    if (x == infinity) return x;
    int twos = 0;
    double mantissa = std::frexp(x, &twos);
    if (mantissa < 0.7071067811865476) {
        mantissa *= 2;
        --twos;
    }
    const double ratio = (mantissa - 1) / (mantissa + 1);  // log m = 2 artanh of this
    double sum = 0;
    for (int k = 23; k > 0; k -= 2) sum = sum * (ratio * ratio) + 1.0 / k;
    return twos * ln2 + 2 * ratio * sum;
}

double pow(double base, double exponent) {
    if (exponent != std::floor(exponent) || std::abs(exponent) > 1024) return exp(exponent * log(base));
    double result = 1;
    for (auto rest = static_cast<unsigned>(std::abs(exponent)); rest > 0; rest /= 2) {
        if (rest % 2 == 1) result *= base;
        base *= base;
    }
    return exponent < 0 ? 1 / result : result;
}

double bessel_i0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > sum * 1e-18; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

}  // namespace bitrender::math
