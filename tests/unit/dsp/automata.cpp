#include "reference/automata.hpp"

#include "dsp/automata/expression_automaton.hpp"
#include "dsp/automata/life.hpp"
#include "support.hpp"

namespace bitrender {
namespace {

using reference::States;

/// Some grids are smaller than their neighbourhood, and some have more neighbours than a byte can count.
CellGrid random_grid(uint64_t seed) {
    const Random random{seed};
    CellGrid grid{.width = 1 + random.below(seed % 3 == 0 ? 4 : 80, 0),
                  .height = 1 + random.below(6, 1),
                  .is_torus = seed % 2 == 0};
    const auto offset = [&](uint64_t index) { return static_cast<int>(random.below(11, index)) - 5; };
    for (uint64_t i = 0; i < (seed % 7 == 0 ? 520 : 8); ++i)
        grid.neighbourhood.push_back({offset(2 * i + 2), offset(2 * i + 3)});
    return grid;
}

/// make(cells, grid) gives the automaton, and step(cells, grid) the reference's next generation.
template <class Make, class Step>
void check_on_random_grids(size_t states, Make make, Step step) {
    on_every_target([&] {
        for (uint64_t seed = 0; seed < 15; ++seed) {
            const CellGrid grid = random_grid(seed);
            std::vector<double> values(grid.width * grid.height);
            for (size_t i = 0; i < values.size(); ++i)
                values[i] = static_cast<double>(Random{~seed}.below(states, i));
            States cells(values.begin(), values.end());
            auto fast = make(values, grid);
            for (int generation = 0; generation < 3; ++generation) {
                cells = step(cells, grid);
                fast.step();
                fast.copy_to(values);
                REQUIRE(States(values.begin(), values.end()) == cells);
            }
        }
    });
}

TEST_CASE("Life matches its reference implementation") {
    for (const LifeRule& rule : {LifeRule{{3}, {2, 3}}, LifeRule{{0, 2, 4}, {1, 5, 9}, 4}}) {
        check_on_random_grids(
            rule.states,
            [&](std::span<const double> cells, const CellGrid& grid) {
                return Life{cells, grid, rule};
            },
            [&](const States& cells, const CellGrid& grid) {
                return reference::life_step(cells, grid, rule);
            });
    }
}

TEST_CASE("an automaton's expression matches its reference implementation") {
    for (const char* text : {reference::cyclic_rule, reference::mixed_rule}) {
        const Expression rule = Expression::parse(text);
        check_on_random_grids(
            5,
            [&](std::span<const double> cells, const CellGrid& grid) {
                return ExpressionAutomaton{cells, grid, CellRule::compile(rule, grid, 5, {}), Random{0}};
            },
            [&](const States& cells, const CellGrid& grid) {
                return reference::expression_step(cells, grid, rule, 5);
            });
    }
}

}  // namespace
}  // namespace bitrender
