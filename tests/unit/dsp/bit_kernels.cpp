#include <cmath>

#include "dsp/automata/elementary.hpp"
#include "dsp/bits/bit_delay.hpp"
#include "dsp/bits/bit_operators.hpp"
#include "dsp/bits/boolean_network.hpp"
#include "dsp/bits/chance.hpp"
#include "dsp/bits/serialise.hpp"
#include "dsp/bits/shift_register.hpp"
#include "dsp/bits/steady_network.hpp"
#include "dsp/bits/word_logic.hpp"
#include "dsp/encode/simple_modulator.hpp"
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

Gate gate_of(const char* text) {
    return {Expression::parse(text),
            [](const Term& term) { return LogicProgram::Binding{term.text[1] - '1'}; }};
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
    for (const char* text : reference::bool_osc0_gates) gates.push_back(gate_of(text));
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

TEST_CASE("a steady network gives the bits of the general one, at every node") {
    std::vector<Gate> gates{gate_of("~(p1 & p2) ^ p5"), gate_of("p4 + p3 + p1 < 2"), gate_of("p3 == p4"),
                            gate_of("!p1"), gate_of("1")};
    const std::vector<size_t> inputs[] = {{0, 1, 4}, {3, 2, 0}, {2, 3}, {0}, {}};
    for (const Words& delays : {Words{0, 0, 0, 0, 0}, Words{4, 9, 2, 30, 700}, Words{62, 63, 64, 65, 127},
                                Words{63, 64, 65, 200, 128}, Words{1201, 331, 877, 1553, 40'000},
                                Words{33'000, 32'768, 35'001, 34'000, 32'767}}) {
        std::vector<Words> plain(gates.size(), Words(words_for(total)));
        BooleanNetwork{gates, delays}.process(std::vector<Control<uint64_t>>(delays.begin(), delays.end()),
                                              total, std::vector<BitSpan>(plain.begin(), plain.end()));
        on_every_target([&] {
            for (size_t heard = 0; heard < gates.size(); ++heard) {
                std::optional<SteadyNetwork> network = SteadyNetwork::of(gates, inputs, delays);
                REQUIRE(network);
                CHECK(plain[heard] == in_pieces(heard, [&](size_t, size_t count, BitSpan output) {
                          std::vector<BitSpan> outputs(gates.size());
                          outputs[heard] = output;
                          if (network) network->process(count, outputs);
                      }));
            }
        });
    }
}

TEST_CASE("a shift register gives the same words in blocks as in single steps") {
    on_every_target([] {
        for (unsigned width = 1; width <= 64; ++width) {
            Lfsr fast{width, Lfsr::Form::fibonacci};
            Lfsr plain = fast;
            in_random_pieces(12'000, width, [&](size_t first, size_t count) {
                const uint64_t mask = Random{width}.word(first / 5000);
                const uint64_t seed = Random{width}.word(10 + first / 3000);
                Words words(count);
                Words expected(count);
                fast.process(mask, seed, words);
                for (uint64_t& word : expected) word = plain(mask, seed);
                REQUIRE(words == expected);
            });
        }
    });
}

TEST_CASE("words of every width are serialised highest bit first") {
    const Words words = reference::random_bits(size_t{64} * 1100, 8);
    for (unsigned width = 1; width <= 64; ++width) {
        for (const size_t count : {511, 1024, 1100}) {
            const Words before = reference::random_bits(count * width, 9);
            Words plain = before;
            for (size_t n = 0; n < count * width; ++n)
                reference::set_bit(plain, n, (words[n / width] >> (width - 1 - n % width) & 1) != 0);
            on_every_target([&] {
                Words fast = before;
                serialise(std::span{words}.first(count), width, fast);
                REQUIRE(fast == plain);
            });
        }
    }
}

TEST_CASE("the simple modulators give the same bits in blocks as in single steps, ties included") {
    using Tie = SimpleModulator::Tie;
    std::vector<double> samples = random_samples(total, 0.6, 10);
    // Quarters make ties, and the rest makes rounding errors.
    for (size_t n = 0; n < total / 2; ++n) samples[n] = std::round(4 * samples[n]) / 4;
    const auto feedback_at = [](size_t first) { return first < total / 2 ? 1 : 0.9; };
    on_every_target([&] {
        for (const size_t order : {1, 2}) {
            for (const Tie tie : {Tie::low, Tie::high}) {
                SimpleModulator fast{order, tie};
                SimpleModulator plain = fast;
                Words bits(words_for(total));
                Words expected = bits;
                in_random_pieces(total, order, [&](size_t first, size_t count) {
                    fast.process(std::span{samples}.subspan(first, count), feedback_at(first), bits, first);
                    for (size_t n = first; n < first + count; ++n)
                        reference::set_bit(expected, n, plain(samples[n], feedback_at(first)));
                });
                CHECK(bits == expected);
            }
        }
    });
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

TEST_CASE("words are combined by their truth tables, in place too") {
    on_every_target([] {
        const Words right(37, 0xA0000000'0000000A);
        for (const auto& [logic, expected] : {std::pair{WordLogic::bit_and, 0x80000000'00000008},
                                              std::pair{WordLogic::bit_or, 0xE0000000'0000000E},
                                              std::pair{WordLogic::bit_xor, 0x60000000'00000006UL}}) {
            Words words(37, 0xC0000000'0000000C);
            combine_words(logic, words, right, words);
            CHECK(words == Words(37, expected));
        }
    });
}
