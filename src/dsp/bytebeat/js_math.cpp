#include "dsp/bytebeat/js_math.hpp"

#include <algorithm>
#include <numbers>

#include "dsp/bytebeat/js_value.hpp"
#include "dsp/bytebeat/precise_math.hpp"

namespace bitrender::bytebeat {
namespace {

template <double (*Function)(double)>
double of_first(double x, double /*ignored*/) {
    return Function(x);
}

double rounded(double x) {
    const double below = std::floor(x);
    return std::copysign(x - below >= 0.5 ? below + 1 : below, x);
}

double greater(double a, double b) {
    if (a == b) return std::signbit(a) ? b : a;
    return a > b || std::isnan(a) ? a : b;
}

double hypotenuse(double a, double b) {
    if (std::isinf(a) || std::isinf(b)) return INFINITY;
    int twos = 0;
    std::frexp(std::max(std::abs(a), std::abs(b)), &twos);
    a = std::ldexp(a, -twos);
    b = std::ldexp(b, -twos);
    return std::ldexp(std::sqrt(a * a + b * b), twos);
}

double hyperbolic_sine(double x) {
    const double grown = precise::expm1(std::abs(x));
    return std::copysign(std::isinf(grown) ? grown : (grown + grown / (grown + 1)) / 2, x);
}

double hyperbolic_tangent(double x) {
    const double grown = precise::expm1(2 * std::min(std::abs(x), 40.0));
    return std::copysign(grown / (grown + 2), x);
}

constexpr double too_large_to_square = 1e150;

double area_sine(double x) {
    const double size = std::abs(x);
    if (size > too_large_to_square) return std::copysign(precise::log(size) + std::numbers::ln2, x);
    return std::copysign(precise::log1p(size + x * x / (1 + std::sqrt(1 + x * x))), x);
}

double area_cosine(double x) {
    if (x > too_large_to_square) return area_sine(x);
    return x >= 1 ? precise::log1p(x - 1 + std::sqrt((x - 1) * (x + 1))) : NAN;
}

double other_side(double x) {
    return std::sqrt((1 - x) * (1 + x));
}

constexpr MathFunction functions[] = {
    {"abs", [](double x, double) { return std::abs(x); }},
    {"floor", [](double x, double) { return std::floor(x); }},
    {"ceil", [](double x, double) { return std::ceil(x); }},
    {"trunc", [](double x, double) { return std::trunc(x); }},
    {"round", of_first<rounded>},
    {"fround", [](double x, double) -> double { return static_cast<float>(x); }},
    {"sign", [](double x, double) { return x > 0 || x < 0 ? std::copysign(1.0, x) : x; }},
    {"clz32",
     [](double x, double) -> double { return std::countl_zero(static_cast<uint32_t>(low_bits(x))); }},
    {"imul",
     [](double a, double b) -> double { return static_cast<int32_t>(int64_t{low_bits(a)} * low_bits(b)); },
     2},
    {"max", greater, 2, -INFINITY},
    {"min", [](double a, double b) { return -greater(-a, -b); }, 2, INFINITY},
    {"hypot", hypotenuse, 2, 0},
    {"sqrt", [](double x, double) { return std::sqrt(x); }},
    {"cbrt", of_first<precise::cbrt>},
    {"pow", precise::pow, 2},
    {"exp", of_first<precise::exp>},
    {"expm1", of_first<precise::expm1>},
    {"log", of_first<precise::log>},
    {"log1p", of_first<precise::log1p>},
    {"log2", of_first<precise::log2>},
    {"log10", of_first<precise::log10>},
    {"sin", of_first<precise::sin>},
    {"cos", of_first<precise::cos>},
    {"tan", of_first<precise::tan>},
    {"asin", [](double x, double) { return precise::atan2(x, other_side(x)); }},
    {"acos", [](double x, double) { return precise::atan2(other_side(x), x); }},
    {"atan", [](double x, double) { return precise::atan2(x, 1); }},
    {"atan2", precise::atan2, 2},
    {"sinh", of_first<hyperbolic_sine>},
    {"cosh", [](double x, double) { return (precise::exp(x) + precise::exp(-x)) / 2; }},
    {"tanh", of_first<hyperbolic_tangent>},
    {"asinh", of_first<area_sine>},
    {"acosh", of_first<area_cosine>},
    {"atanh", [](double x, double) { return (precise::log1p(x) - precise::log1p(-x)) / 2; }},
};

constexpr std::pair<std::string_view, double> constants[] = {
    {"PI", std::numbers::pi},       {"E", std::numbers::e},
    {"LN2", std::numbers::ln2},     {"LN10", std::numbers::ln10},
    {"LOG2E", std::numbers::log2e}, {"LOG10E", std::numbers::log10e},
    {"SQRT2", std::numbers::sqrt2}, {"SQRT1_2", std::numbers::sqrt2 / 2}};

}  // namespace

const MathFunction* find_math_function(std::string_view name) {
    // The bytebeat players' own name for it.
    const auto* const found =
        std::ranges::find(functions, name == "int" ? "floor" : name, &MathFunction::name);
    return found == std::end(functions) ? nullptr : found;
}

std::optional<double> find_math_constant(std::string_view name) {
    for (const auto& [known, value] : constants) {
        if (known == name) return value;
    }
    return {};
}

}  // namespace bitrender::bytebeat
