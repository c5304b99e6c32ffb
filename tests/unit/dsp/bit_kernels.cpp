#include <cmath>

#include "dsp/automata/elementary.hpp"
#include "dsp/bits/bit_delay.hpp"
#include "dsp/bits/bit_operators.hpp"
#include "dsp/bits/boolean_network.hpp"
#include "dsp/bits/chance.hpp"
#include "reference/bits.hpp"
#include "unit/dsp/support.hpp"

using namespace bitrender;
using reference::Words;

namespace {

constexpr size_t total = 64 * 700;

/// Runs a kernel on pieces that each start at bit 0 of their own buffers, as the engine does.
Words in_pieces(uint64_t seed, const std::function<void(size_t, size_t, BitSpan)>& kernel) {
    Words all(words_for(total));
    in_random_pieces(total, seed, [&](size_t first, size_t count) {
        Words piece(words_for(count));
        kernel(first, count, piece);
        copy_bits(all, first, piece, 0, count);
    });
    return all;
}

Words slice(const Words& words, size_t first, size_t count) {
    Words piece(words_for(count));
    copy_bits(piece, 0, words, first, count);
    return piece;
}

Words random_delays(uint64_t longest, uint64_t seed) {
    Words delays(total);
    for (size_t n = 0; n < total; ++n) delays[n] = Random{seed}.below(longest + 1, n / 37);
    return delays;
}

}  // namespace

TEST_CASE("the delay matches its reference implementation, still and moving") {
    const Words input = reference::random_bits(total, 1);
    for (const uint64_t longest : {0, 1, 63, 64, 65, 1000, 16'385, 40'000}) {
        const Words moving = random_delays(longest, longest);
        for (const Control<uint64_t> delay : {Control<uint64_t>{longest}, Control<uint64_t>{moving.data()}}) {
            BitDelay fast{longest};
            Words plain(input.size());
            reference::delay(input, total, delay, plain);
            CHECK(plain == in_pieces(longest, [&](size_t first, size_t count, BitSpan output) {
                      fast.process(slice(input, first, count), count, delay.from(first), 1, output);
                  }));
        }
    }
}

TEST_CASE("the adder and the pattern finder match their reference implementations") {
    const Words a = reference::random_bits(total, 2);
    const Words b = reference::random_bits(total, 3);
    Words plain(a.size());
    const auto by_word = [](const std::function<uint64_t(size_t, size_t)>& step) {
        return in_pieces(4, [&](size_t first, size_t count, BitSpan output) {
            for (size_t i = 0; i < count; i += 64)
                output[i / 64] = step(first + i, std::min<size_t>(64, count - i));
        });
    };
    reference::add(a, b, total, plain);
    BitAdder adder;
    CHECK(plain == by_word([&](size_t at, size_t count) {
              return adder(read_bits(a, at, count), read_bits(b, at, count), ones(count));
          }));
    for (const unsigned length : {1, 2, 3, 9, 33, 64}) {
        const uint64_t pattern = mirror(read_bits(a, 500, length), length);
        reference::match(a, total, length, pattern, plain);
        PatternFinder finder;
        CHECK(get_bit(plain, 499 + length));
        CHECK(plain == by_word([&](size_t at, size_t count) {
                  return finder.match(read_bits(a, at, count), count, length, pattern);
              }));
    }
}

TEST_CASE("chances come true within binomial bounds, whatever the blocks") {
    for (const double chance : {0.0, 0.001, 0.007, 0.01, 0.3, 0.5, 0.999, 1.0}) {
        const auto draw = [&](uint64_t pieces) {
            ChanceBits source{Random{7}};
            return in_pieces(
                pieces, [&](size_t, size_t count, BitSpan output) { source.draw(chance, 1, count, output); });
        };
        double high = 0;
        for (const uint64_t word : draw(1)) high += std::popcount(word);
        CHECK(std::abs(high - chance * total) <= 4 * std::sqrt(total * chance * (1 - chance)));
        CHECK(draw(1) == draw(2));
    }
}

TEST_CASE("a Boolean network matches its reference implementation at short, long and moving delays") {
    std::vector<Gate> gates;
    for (const char* text : reference::bool_osc0_gates) {
        gates.emplace_back(Expression::parse(text),
                           [](const Term& term) { return LogicProgram::Binding{term.text[1] - '1'}; });
    }
    for (const Words& longest :
         {Words{0, 0, 0, 0}, Words{4, 9, 1, 30}, Words{63, 64, 65, 200}, Words{9001, 8200, 12'000, 20'011}}) {
        const Words moving = random_delays(longest[1], 5);
        for (const bool moves : {false, true}) {
            std::vector<Control<uint64_t>> delays(longest.begin(), longest.end());
            if (moves) delays[1] = Control<uint64_t>{moving.data()};
            Words plain(words_for(total));
            reference::bool_osc0(delays, total, plain);
            BooleanNetwork network{gates, longest};
            CHECK(
                plain == in_pieces(6, [&](size_t first, size_t count, BitSpan output) {
                    const Control<uint64_t> now[] = {delays[0], delays[1].from(first), delays[2], delays[3]};
                    network.process(now, count, {&output, 1});
                }));
        }
    }
}

TEST_CASE("every elementary rule matches its reference implementation") {
    for (unsigned rule = 0; rule < 256; ++rule) {
        for (const size_t count : {1, 2, 23, 63, 64, 65, 128, 191}) {
            std::vector<int> cells(count);
            std::vector<int> next(count);
            for (size_t i = 0; i < count; ++i) cells[i] = static_cast<int>(Random{rule}.below(2, i));
            std::vector<double> row(cells.begin(), cells.end());
            ElementaryAutomaton fast{row, rule};
            for (int step = 0; step < 5; ++step, std::swap(cells, next)) {
                reference::elementary_step(cells, rule, next);
                fast.step();
            }
            fast.copy_to(row);
            REQUIRE(std::ranges::equal(row, cells));
        }
    }
}

TEST_CASE("the hodgepodge machine matches its reference implementation on random grids and rules") {
    on_every_target([] {
        for (uint64_t seed = 0; seed < 60; ++seed) {
            const auto pick = [random = Random{seed}, n = uint64_t{0}](uint64_t count) mutable {
                return static_cast<unsigned>(random.below(count, n++));
            };
            std::function<unsigned(uint64_t)> draw = pick;
            Hodgepodge::Grid grid{1 + draw(40), 1 + draw(20), {}, draw(2) == 0};
            for (unsigned i = 0, count = 1 + draw(seed % 5 == 0 ? 124 : 9); i < count; ++i)
                grid.neighbourhood.push_back({static_cast<int>(draw(7)) - 3, static_cast<int>(draw(7)) - 3});
            const unsigned states = 3 + draw(seed % 2 == 0 ? 65'534 : 20);
            const Hodgepodge::Rule rule{states, draw(states / 2), 1 + draw(4), 1 + draw(4), draw(2) == 0};
            std::vector<unsigned> cells(grid.width * grid.height);
            for (unsigned& cell : cells) cell = draw(states);
            std::vector<double> values(cells.begin(), cells.end());
            Hodgepodge fast{values, grid, rule};
            for (int step = 0; step < 8; ++step) {
                cells = reference::hodgepodge_step(cells, grid, rule);
                fast.step();
            }
            fast.copy_to(values);
            REQUIRE(std::ranges::equal(values, cells));
        }
    });
}
