// Times each word-parallel kernel beside its reference implementation. It prints: name, our seconds, the
// reference's seconds.
#include <chrono>
#include <cstdio>

#include "dsp/automata/elementary.hpp"
#include "dsp/automata/expression_automaton.hpp"
#include "dsp/automata/life.hpp"
#include "dsp/bits/bit_delay.hpp"
#include "dsp/bits/boolean_network.hpp"
#include "dsp/bits/chance.hpp"
#include "reference/automata.hpp"
#include "reference/bits.hpp"

using namespace bitrender;
using reference::Words;

namespace {

constexpr size_t count = 1 << 20;

double seconds_of(const std::function<void()>& work) {
    using Clock = std::chrono::steady_clock;
    double best = 1e9;
    for (int pass = 0; pass < 15; ++pass) {
        const Clock::time_point start = Clock::now();
        work();
        best = std::min(best, std::chrono::duration<double>(Clock::now() - start).count());
    }
    return best;
}

void race(const char* name, const std::function<void()>& ours, const std::function<void()>& plain) {
    std::printf("%s\t%g\t%g\n", name, seconds_of(ours), seconds_of(plain));
}

Gate gate(const char* text) {
    return Gate(Expression::parse(text),
                [](const Term& term) { return LogicProgram::Binding{term.text[1] - '1'}; });
}

void race_streams() {
    const Words a = reference::random_bits(count, 1);
    const Words b = reference::random_bits(count, 2);
    Words output(a.size());
    const uint64_t* inputs[] = {a.data(), b.data()};
    race(
        "logic", [&] { gate("p1 ^ p2").run(inputs, count, output); },
        [&] { reference::exclusive_or(a, b, count, output); });
    race(
        "delay", [&] { BitDelay{1001}.process(a, count, 1001, 1, output); },
        [&] { reference::delay(a, count, 1001, output); });
    race(
        "bitrot at a chance of 0.001",
        [&] {
            ChanceBits{Random{1}}.draw(0.001, 1, count, output);
            for (size_t i = 0; i < a.size(); ++i) output[i] = rot(a[i], output[i], Rot::flip);
        },
        [&] { reference::flip_at_random(a, count, 0.001, Random{1}, output); });

    const Words lengths{1201, 331, 877, 1553};
    const std::vector<Control<uint64_t>> delays(lengths.begin(), lengths.end());
    std::vector<Gate> gates;
    for (const char* text : reference::bool_osc0_gates) gates.push_back(gate(text));
    const BitSpan heard[] = {output};
    race(
        "boolnet with delays from 331",
        [&] {
            BooleanNetwork{gates, lengths}.process(delays, count, heard);
        },
        [&] { reference::bool_osc0(delays, count, output); });
}

void race_automata() {
    std::vector<int> cells(1024);
    std::vector<int> next(1024);
    cells[512] = 1;
    ElementaryAutomaton ring{std::vector<double>(cells.begin(), cells.end()), 30};
    race(
        "eca on 1024 cells",
        [&] {
            for (int step = 0; step < 1000; ++step) ring.step();
        },
        [&] {
            for (int step = 0; step < 1000; ++step, std::swap(cells, next))
                reference::elementary_step(cells, 30, next);
        });

    Hodgepodge::Grid grid{.width = 200, .height = 200, .is_torus = true};
    for (int i = 0; i < 9; ++i) grid.neighbourhood.push_back({i % 3 - 1, i / 3 - 1});
    const Hodgepodge::Rule rule{.states = 2000, .k = 500, .r1 = 2, .r2 = 2, .halves = false};
    std::vector<unsigned> states(40'000);
    for (size_t i = 0; i < states.size(); ++i) states[i] = Random{1}.below(2000, i);
    Hodgepodge machine{std::vector<double>(states.begin(), states.end()), grid, rule};
    race(
        "hodgepodge of 200 by 200", [&] { machine.step(); },
        [&] { states = reference::hodgepodge_step(states, grid, rule); });
}

void race_grids() {
    CellGrid grid{.width = 256, .height = 256, .is_torus = true};
    for (int i = 0; i < 9; ++i) {
        if (i != 4) grid.neighbourhood.push_back({i % 3 - 1, i / 3 - 1});
    }
    reference::States cells(grid.width * grid.height);
    const auto scatter = [&](uint64_t states) {
        for (size_t i = 0; i < cells.size(); ++i) cells[i] = static_cast<int64_t>(Random{1}.below(states, i));
        return std::vector<double>(cells.begin(), cells.end());
    };

    const LifeRule conways{.births = {3}, .survivals = {2, 3}};
    Life life{scatter(2), grid, conways};
    race(
        "Life on 256 by 256", [&] { life.step(); },
        [&] { cells = reference::life_step(cells, grid, conways); });

    const Expression cyclic = Expression::parse(reference::cyclic_rule);
    ExpressionAutomaton automaton{scatter(8), grid, CellRule::compile(cyclic, grid, 8, {}), Random{1}};
    race(
        "a cyclic automaton as an expression, on 256 by 256", [&] { automaton.step(); },
        [&] { cells = reference::expression_step(cells, grid, cyclic, 8); });
}

}  // namespace

int main() {
    race_streams();
    race_automata();
    race_grids();
}
