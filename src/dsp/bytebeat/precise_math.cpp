#include "dsp/bytebeat/precise_math.hpp"

#include <limits>

#include "base/math.hpp"

namespace bitrender::precise {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// A number of about 32 digits, as a sum (Dekker, 1971).
struct Wide {
    double high, low = 0;
};

constexpr Wide ln2{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
constexpr Wide ln10{0x1.26bb1bbb55516p+1, -0x1.f48ad494ea3e9p-53};
constexpr Wide quarter_turn{0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};
constexpr double quarters_per_radian[] = {0x1.45f306dc9c883p-1, -0x1.6b01ec5417056p-55,
                                          -0x1.6447e493ad4cep-109};

Wide exact_sum(double a, double b) {
    const double sum = a + b;
    const double from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
}

Wide halves_of(double x) {
    const double scaled = x * (0x1p27 + 1);
    const double high = scaled - (scaled - x);
    return {high, x - high};
}

Wide exact_product(double a, double b) {
    const Wide x = halves_of(a);
    const Wide y = halves_of(b);
    const double product = a * b;
    return {product, (((x.high * y.high - product) + x.high * y.low) + x.low * y.high) + x.low * y.low};
}

Wide operator+(Wide a, Wide b) {
    const Wide sum = exact_sum(a.high, b.high);
    return exact_sum(sum.high, sum.low + (a.low + b.low));
}

Wide operator*(Wide a, Wide b) {
    const Wide product = exact_product(a.high, b.high);
    return exact_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

Wide operator/(Wide a, Wide b) {
    const double first = a.high / b.high;
    return exact_sum(first, (a + b * Wide{-first}).high / b.high);
}

/// Of a positive, finite number.
Wide wide_log(Wide x) {
    int twos = 0;
    if (std::frexp(x.high, &twos) < 0.7071067811865476) --twos;
    const Wide mantissa{std::ldexp(x.high, -twos), std::ldexp(x.low, -twos)};
    const Wide ratio = (mantissa + Wide{-1}) / (mantissa + Wide{1});  // log m = 2 artanh of this
    const Wide square = ratio * ratio;
    double tail = 0;
    for (int k = 27; k > 3; k -= 2) tail = (tail + 1.0 / k) * square.high;
    return ln2 * Wide{static_cast<double>(twos)} +
           Wide{2} * (ratio + ratio * square * (Wide{1} / Wide{3} + Wide{tail}));
}

/// For `x` within half of ln 2.
Wide small_expm1(Wide x) {
    double tail = 0;
    for (int k = 16; k > 2; --k) tail = (1 + tail) * x.high / k;
    return x + x * x * exact_sum(0.5, tail / 2);
}

double wide_exp(Wide x) {
    if (std::isnan(x.high)) return x.high;
    if (std::abs(x.high) > 750) return x.high > 0 ? infinity : 0;
    const double twos = math::nearest(x.high / ln2.high);
    return std::ldexp((Wide{1} + small_expm1(x + ln2 * Wide{-twos})).high, static_cast<int>(twos));
}

double log_in_units(Wide x, Wide unit) {
    return x.high > 0 && x.high < infinity ? (wide_log(x) / unit).high : math::log(x.high);
}

struct Angle {
    int quarter;
    Wide rest;  ///< in radians, within an eighth of a turn
};

/// It keeps every digit up to about 1e30.
Angle reduced(double x) {
    const auto within_turn = [](double quarters) { return quarters - 4 * math::nearest(quarters / 4); };
    Wide quarters{0};
    for (const double part : quarters_per_radian) {
        const Wide product = exact_product(std::abs(x) < 1e290 ? x : 0, part);
        quarters = quarters + exact_sum(within_turn(product.high), within_turn(product.low));
    }
    const double whole = math::nearest(quarters.high);
    return {static_cast<int>(whole) & 3, (quarters + Wide{-whole}) * quarter_turn};
}

/// The Taylor series of the sine (from the power 3) or the cosine (from 4), over its first term.
template <int First>
double series(double square) {
    double sum = 1;
#pragma GCC unroll 8
    for (int k = First + 14; k > First; k -= 2) sum = 1 - sum * (square * (1.0 / (k * (k - 1))));
    return sum;
}

double sine_of(const Angle& angle, int further_quarters) {
    const int quarter = angle.quarter + further_quarters;
    const auto [x, low] = angle.rest;
    const double square = x * x;
    const double size = quarter % 2 == 0
                            ? x + (low - x * square / 6 * series<3>(square))
                            : 1 - (square / 2 + (x * low - square * square / 24 * series<4>(square)));
    return (quarter & 2) == 0 ? size : -size;
}

/// For `x` from 0 to 1. One step of Newton's method mends a rough series.
double small_atan(double x) {
    const double half = x / (1 + std::sqrt(1 + x * x));
    double sum = 0;
    for (int k = 21; k > 0; k -= 2) sum = 1.0 / k - sum * half * half;
    const double rough = 2 * half * sum;
    const double cosine = cos(rough);
    return rough + cosine * (exact_product(x, cosine) + Wide{-sin(rough)}).high;
}

}  // namespace

double sin(double x) {
    if (x == 0) return x;
    return std::isfinite(x) ? sine_of(reduced(x), 0) : not_a_number;
}

double cos(double x) {
    return std::isfinite(x) ? sine_of(reduced(x), 1) : not_a_number;
}

double tan(double x) {
    return sin(x) / cos(x);
}

double atan2(double y, double x) {
    if (std::isnan(x) || std::isnan(y)) return not_a_number;
    const double across = std::abs(x);
    const double up = std::abs(y);
    Wide angle{0};
    if (up > across) angle = quarter_turn + Wide{-small_atan(across / up)};
    if (up < across) angle = {small_atan(up / across)};
    if (up == across && up > 0) angle = quarter_turn * Wide{0.5};
    if (std::signbit(x)) angle = quarter_turn * Wide{2} + angle * Wide{-1};
    return std::copysign(angle.high, y);
}

double exp(double x) {
    return wide_exp({x});
}

double expm1(double x) {
    return x != 0 && std::abs(x) < ln2.high / 2 ? small_expm1({x}).high : std::copysign(exp(x) - 1, x);
}

double log(double x) {
    return log_in_units({x}, {1});
}

double log1p(double x) {
    return std::abs(x) < 0x1p-54 || x == infinity ? x : log_in_units(exact_sum(1, x), {1});
}

double log2(double x) {
    return log_in_units({x}, ln2);
}

double log10(double x) {
    return log_in_units({x}, ln10);
}

double pow(double base, double exponent) {
    if (exponent == 0) return 1;
    if (exponent == 2) return base * base;
    const bool is_whole = exponent == std::floor(exponent);
    if (base < 0 && base > -infinity && !is_whole) return not_a_number;
    const double size = std::abs(base);
    const double rough = exponent * math::log(size);
    const bool is_in_range = std::abs(rough) < 750 && size != 1;
    const double result = is_in_range ? wide_exp(wide_log({size}) * Wide{exponent}) : math::exp(rough);
    const bool is_odd = is_whole && exponent / 2 != std::floor(exponent / 2);
    return is_odd ? std::copysign(result, base) : result;
}

double cbrt(double x) {
    if (x == 0 || !std::isfinite(x)) return x;
    return std::copysign(wide_exp(wide_log({std::abs(x)}) / Wide{3}), x);
}

}  // namespace bitrender::precise
