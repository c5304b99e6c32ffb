#pragma once

#include "dsp/automata/grid.hpp"
#include "dsp/automata/life_rule.hpp"

namespace bitrender {

/// Conway's Life and its relatives, computed a vector of cells at a time.
class Life {
public:
    Life(std::span<const double> cells, const CellGrid& grid, LifeRule rule)
        : grid_{cells, grid}, rule_{std::move(rule)} {}

    void step();
    void copy_to(std::span<double> cells) const { grid_.copy_to(cells); }

private:
    PaddedGrid<uint8_t> grid_;
    LifeRule rule_;
};

}  // namespace bitrender
