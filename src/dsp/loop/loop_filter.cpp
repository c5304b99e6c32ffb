#include "dsp/loop/loop_filter.hpp"

#include <algorithm>
#include <vector>

#include "base/math.hpp"

namespace bitrender {
namespace {

/// In w = z - 1, lowest power first. All roots lie near z = 1, where powers of z would cancel badly.
using Polynomial = std::vector<double>;

Polynomial product(const Polynomial& a, const Polynomial& b) {
    Polynomial result(a.size() + b.size() - 1);
    for (size_t i = 0; i < a.size(); ++i) {
        for (size_t j = 0; j < b.size(); ++j) result[i + j] += a[i] * b[j];
    }
    return result;
}

double at_half_rate(const Polynomial& polynomial) {
    double sum = 0;
    for (size_t i = polynomial.size(); i-- > 0;) sum = -2 * sum + polynomial[i];
    return std::abs(sum);
}

/// Root `index` of a Legendre polynomial, counted from the largest, by Newton's method.
double legendre_root(size_t degree, size_t index) {
    const auto n = static_cast<double>(degree);
    double x = math::cos_cycles((static_cast<double>(index) + 0.75) / (2 * n + 1));
    for (int pass = 0; pass < 8; ++pass) {
        double before = 1;
        double value = x;
        for (size_t step = 2; step <= degree; ++step) {
            const auto k = static_cast<double>(step);
            const double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
            before = value;
            value = next;
        }
        x -= value * (x * x - 1) / (n * (x * value - before));
    }
    return x;
}

/// The monic denominator of a Butterworth filter; k is the tangent of half its cut-off angle.
Polynomial butterworth_poles(size_t order, double k) {
    Polynomial poles = order % 2 == 1 ? Polynomial{2 * k / (1 + k), 1} : Polynomial{1};
    for (size_t pair = 0; pair < order / 2; ++pair) {
        const double damping =
            2 * math::sin_cycles(static_cast<double>(2 * pair + 1) / static_cast<double>(4 * order));
        const double scale = 1 + damping * k + k * k;
        poles = product(poles, {4 * k * k / scale, (2 * damping * k + 4 * k * k) / scale, 1});
    }
    return poles;
}

/// The cut-off at which zeros over poles has the given gain at half the rate.
double find_cutoff(size_t order, double zeros_at_half_rate, double gain) {
    double low = 0;
    double high = 1;
    for (int pass = 0; pass < 60; ++pass) {
        const double middle = (low + high) / 2;
        if (zeros_at_half_rate < gain * at_half_rate(butterworth_poles(order, middle))) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

}  // namespace

LoopFilter LoopFilter::design(size_t order, double band, double gain) {
    // Zeros close under the poles' corner would push the noise into a peak just above it.
    const double corner = find_cutoff(order, math::pow(2, static_cast<double>(order)), gain) / math::pi;
    band = std::min(band, 0.75 * corner);

    LoopFilter filter{.order = order};
    Polynomial zeros = order % 2 == 1 ? Polynomial{0, 1} : Polynomial{1};
    for (size_t pair = 0; pair < order / 2; ++pair) {
        const double half_angle_sine = math::sin_cycles(band * legendre_root(order, pair) / 2);
        const double feedback = 4 * half_angle_sine * half_angle_sine;
        filter.resonance[order - 2 - 2 * pair] = feedback;
        zeros = product(zeros, {feedback, feedback, 1});
    }

    // The chain must respond as 1 / NTF - 1 = (poles - zeros) / zeros. Dividing that numerator by each
    // resonator in turn, from the last, leaves the weights of its two integrators as the remainder.
    Polynomial rest = butterworth_poles(order, find_cutoff(order, at_half_rate(zeros), gain));
    for (size_t i = 0; i < rest.size(); ++i) rest[i] -= zeros[i];
    rest.pop_back();
    for (; rest.size() >= 2; rest.erase(rest.begin(), rest.begin() + 2)) {
        const size_t last = rest.size() - 1;
        const double feedback = filter.resonance[last - 1];
        for (size_t i = last; i >= 2; --i) {
            rest[i - 1] -= feedback * rest[i];
            rest[i - 2] -= feedback * rest[i];
        }
        filter.weights[last] = rest[0];
        filter.weights[last - 1] = rest[1];
    }
    if (!rest.empty()) filter.weights[0] = rest[0];
    return filter;
}

double LoopFilter::drive(const LoopState& state, double x) const {
    double sum = 0;
    for (size_t i = order; i-- > 0;) sum += weights[i] * state[i];
    return sum + x;
}

void LoopFilter::advance(LoopState& state, double difference) const {
    for (size_t i = order; i-- > 0;) {
        state[i] = state[i] + (i > 0 ? state[i - 1] : difference) - resonance[i] * state[i + 1];
    }
}

}  // namespace bitrender
