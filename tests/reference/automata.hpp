// Reference implementations of the automata on a grid: one cell at a time.
#pragma once

#include <stdexcept>

#include "base/expression.hpp"
#include "dsp/automata/grid.hpp"
#include "dsp/automata/life_rule.hpp"

namespace bitrender::reference {

using States = std::vector<int64_t>;

/// One cell's view of a generation.
struct Surroundings {
    const States& cells;
    const CellGrid& grid;
    int64_t x, y;

    int64_t at(int64_t dx, int64_t dy) const {
        const auto wrap = [](int64_t place, int64_t size) {
            return place >= 0 && place < size ? place : (place % size + size) % size;
        };
        const int64_t column = wrap(x + dx, static_cast<int64_t>(grid.width));
        const int64_t row = wrap(y + dy, static_cast<int64_t>(grid.height));
        return grid.is_torus || (column == x + dx && row == y + dy) ? cells[row * grid.width + column] : 0;
    }
    int64_t count(int64_t state) const {
        return std::ranges::count_if(grid.neighbourhood,
                                     [&](CellOffset offset) { return at(offset.x, offset.y) == state; });
    }
    int64_t sum() const {
        int64_t total = 0;
        for (const CellOffset offset : grid.neighbourhood) total += at(offset.x, offset.y);
        return total;
    }
};

template <class NextState>
States grid_step(const States& cells, const CellGrid& grid, NextState next_state) {
    States next(cells.size());
    for (size_t y = 0; y < grid.height; ++y) {
        for (size_t x = 0; x < grid.width; ++x)
            next[y * grid.width + x] =
                next_state(Surroundings{cells, grid, static_cast<int64_t>(x), static_cast<int64_t>(y)});
    }
    return next;
}

inline States life_step(const States& cells, const CellGrid& grid, const LifeRule& rule) {
    return grid_step(cells, grid, [&](const Surroundings& cell) -> int64_t {
        const int64_t own = cell.at(0, 0);
        const int64_t living = cell.count(1);
        if (own == 0) return std::ranges::count(rule.births, living);
        if (own == 1 && std::ranges::count(rule.survivals, living) > 0) return 1;
        return own + 1 == static_cast<int64_t>(rule.states) ? 0 : own + 1;
    });
}

/// A cyclic automaton, and a rule that reads the grid in the other ways.
constexpr const char* cyclic_rule = "self + (count(self + 1 & 7) > 0)";
constexpr const char* mixed_rule = "sum > 9 ? at(2, -1) - x : at(self, y) + self";

/// It knows the terms of those rules.
inline int64_t term_value(const Term& term, const int64_t* operands, const Surroundings& cell) {
    switch (term.operation) {
        case Operation::number: return static_cast<int64_t>(*term.number.whole);
        case Operation::name:
            if (term.text.size() == 1) return term.text[0] == 'x' ? cell.x : cell.y;
            return term.text[1] == 'u' ? cell.sum() : cell.at(0, 0);
        case Operation::call:
            return term.operands == 1 ? cell.count(operands[0]) : cell.at(operands[0], operands[1]);
        case Operation::negate: return -operands[0];
        case Operation::add: return operands[0] + operands[1];
        case Operation::subtract: return operands[0] - operands[1];
        case Operation::bit_and: return operands[0] & operands[1];
        case Operation::greater: return operands[0] > operands[1] ? 1 : 0;
        case Operation::choose: return operands[0] != 0 ? operands[1] : operands[2];
        default: throw std::logic_error{"the reference lacks " + term.text};
    }
}

inline States expression_step(const States& cells, const CellGrid& grid, const Expression& rule,
                              int64_t states) {
    States stack(rule.terms.size());
    return grid_step(cells, grid, [&](const Surroundings& cell) {
        size_t depth = 0;
        for (const Term& term : rule.terms) {
            depth -= term.operands;
            stack[depth] = term_value(term, &stack[depth], cell);
            ++depth;
        }
        const int64_t rest = stack[0] % states;
        return rest < 0 ? rest + states : rest;
    });
}

}  // namespace bitrender::reference
