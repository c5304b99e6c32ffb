// Reference implementations of the word-parallel kernels: one sample at a time, as the papers write them.
#pragma once

#include <bitrender/signal.hpp>
#include <functional>
#include <vector>

#include "dsp/automata/hodgepodge.hpp"
#include "signal/bits.hpp"
#include "signal/random.hpp"

namespace bitrender::reference {

using Words = std::vector<uint64_t>;

inline Words random_bits(size_t count, uint64_t seed) {
    Words words(words_for(count));
    for (size_t i = 0; i < words.size(); ++i) words[i] = Random{seed}.word(i);
    return words;
}

inline void set_bit(Words& words, size_t at, bool bit) {
    write_bits(words, at, 1, bit ? 1 : 0);
}

inline void exclusive_or(const Words& a, const Words& b, size_t count, Words& output) {
    for (size_t n = 0; n < count; ++n) set_bit(output, n, get_bit(a, n) != get_bit(b, n));
}

inline void delay(const Words& input, size_t count, Control<uint64_t> delay, Words& output) {
    for (size_t n = 0; n < count; ++n) set_bit(output, n, n >= delay[n] && get_bit(input, n - delay[n]));
}

inline void flip_at_random(const Words& input, size_t count, double chance, Random random, Words& output) {
    for (size_t n = 0; n < count; ++n) set_bit(output, n, get_bit(input, n) != (random.uniform(n) < chance));
}

inline void add(const Words& a, const Words& b, size_t count, Words& output) {
    int sum = 0;
    for (size_t n = 0; n < count; ++n) {
        const int total = (get_bit(a, n) ? 1 : 0) + (get_bit(b, n) ? 1 : 0) + sum;
        set_bit(output, n, total >= 2);
        sum = total % 2;
    }
}

inline void match(const Words& input, size_t count, unsigned length, uint64_t pattern, Words& output) {
    for (size_t n = 0; n < count; ++n) {
        bool matches = n + 1 >= length;
        for (unsigned i = 0; i < length && matches; ++i)
            matches = get_bit(input, n - i) == ((pattern >> i & 1) != 0);
        set_bit(output, n, matches);
    }
}

constexpr const char* bool_osc0_gates[] = {"~(p1 & p2)", "!(p2 || p3)", "p3 == p4", "~(p4 & p1)"};

inline void bool_osc0(std::span<const Control<uint64_t>> delays, size_t count, Words& output) {
    std::vector<std::vector<char>> gates(4, std::vector<char>(count));
    bool p[4]{};
    for (size_t n = 0; n < count; ++n) {
        const bool g[] = {!(p[0] && p[1]), !(p[1] || p[2]), p[2] == p[3], !(p[3] && p[0])};
        for (size_t k = 0; k < 4; ++k) {
            gates[k][n] = g[k] ? 1 : 0;
            p[k] = n >= delays[k][n] && gates[k][n - delays[k][n]] != 0;
        }
        set_bit(output, n, p[0]);
    }
}

inline void elementary_step(const std::vector<int>& cells, unsigned rule, std::vector<int>& next) {
    const size_t last = cells.size() - 1;
    for (size_t i = 0; i <= last; ++i) {
        next[i] = static_cast<int>(
            rule >> (4 * cells[i == 0 ? last : i - 1] + 2 * cells[i] + cells[i == last ? 0 : i + 1]) & 1);
    }
}

inline std::vector<unsigned> hodgepodge_step(const std::vector<unsigned>& cells, const Hodgepodge::Grid& grid,
                                             const Hodgepodge::Rule& rule) {
    const auto width = static_cast<int>(grid.width);
    const auto height = static_cast<int>(grid.height);
    const auto wrap = [](int at, int size) { return at >= 0 && at < size ? at : (at % size + size) % size; };
    std::vector<unsigned> next(cells.size());
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            unsigned infected = 0;
            unsigned ill = 0;
            unsigned sum = 0;
            for (const CellOffset& offset : grid.neighbourhood) {
                const int column = wrap(x + offset.x, width);
                const int row = wrap(y + offset.y, height);
                const bool is_inside = column == x + offset.x && row == y + offset.y;
                const unsigned state = is_inside || grid.is_torus ? cells[row * width + column] : 0;
                sum += state;
                ill += state == rule.states - 1 ? 1 : 0;
                infected += state > 0 && state < rule.states - 1 ? 1 : 0;
            }
            infected /= rule.halves ? 2 : 1;
            ill /= rule.halves ? 2 : 1;
            const unsigned own = cells[y * width + x];
            const unsigned grown =
                own == 0 ? infected / rule.r1 + ill / rule.r2 : sum / std::max(infected, 1U) + rule.k;
            next[y * width + x] = own == rule.states - 1 ? 0 : std::min(grown, rule.states - 1);
        }
    }
    return next;
}

}  // namespace bitrender::reference
