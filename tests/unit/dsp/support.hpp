#pragma once

#include <doctest/doctest.h>
#include <functional>
#include <ostream>

#include "dsp/vector/simd.hpp"
#include "signal/random.hpp"

namespace bitrender {

inline void on_every_target(const std::function<void()>& test) {
    for (const std::string& target : simd::targets()) {
        INFO(target);
        simd::use_target(target);
        test();
    }
    simd::use_target(simd::targets()[0]);
}

inline std::vector<double> random_samples(size_t count, double amplitude, uint64_t seed) {
    std::vector<double> samples(count);
    for (size_t i = 0; i < count; ++i) samples[i] = amplitude * (2 * Random{seed}.uniform(i) - 1);
    return samples;
}

/// Calls piece(first, count) for pieces of random length that cover `total`.
inline void in_random_pieces(size_t total, uint64_t seed, const std::function<void(size_t, size_t)>& piece) {
    for (size_t first = 0, count = 0; first < total; first += count) {
        count = std::min<size_t>(
            total - first,
            1 + Random{seed}.below(Random{seed}.word(first) % 2 == 0 ? 70 : 3000, first + total));
        piece(first, count);
    }
}

}  // namespace bitrender
