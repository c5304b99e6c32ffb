#pragma once

#include "dsp/automata/grid.hpp"

namespace bitrender {

/// The hodgepodge machine, as Serquera and Miranda use it: cells are healthy (0), ill (the top state) or
/// infected. Within the limits below every sum and quotient is exact in floats, which SIMD instructions can
/// divide, unlike integers.
class Hodgepodge {
public:
    static constexpr size_t most_states = 65'536;
    static constexpr size_t most_neighbours = 125;

    using Grid = CellGrid;
    struct Rule {
        unsigned states, k, r1, r2;
        bool halves;  ///< halve the counts of infected and of ill neighbours
    };

    Hodgepodge(std::span<const double> cells, const Grid& grid, const Rule& rule)
        : grid_{cells, grid}, rule_{rule} {}

    void set_rule(const Rule& rule) { rule_ = rule; }
    void step();
    void copy_to(std::span<double> cells) const { grid_.copy_to(cells); }

private:
    PaddedGrid<float> grid_;
    Rule rule_;
};

}  // namespace bitrender
