#pragma once

#include "dsp/automata/cell_rule.hpp"
#include "signal/random.hpp"

namespace bitrender {

/// An automaton whose rule is an expression, computed a row at a time.
class ExpressionAutomaton {
public:
    ExpressionAutomaton(std::span<const double> cells, const CellGrid& grid, CellRule rule, Random random);

    void step();
    void copy_to(std::span<double> cells) const { grid_.copy_to(cells); }

private:
    void step_row(size_t y);
    void answer(const LogicProgram::Call& call, size_t y) const;

    CellRule rule_;
    PaddedGrid<uint64_t> grid_;
    Random random_;
    uint64_t generation_ = 0;
    std::vector<ptrdiff_t> distances_;              // of the rule's offsets
    std::vector<uint64_t> sums_, xs_, ys_, times_;  // one for each cell of a row
    std::vector<const uint64_t*> inputs_;
};

}  // namespace bitrender
