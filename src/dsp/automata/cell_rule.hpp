#pragma once

#include "dsp/automata/grid.hpp"
#include "dsp/bits/logic_program.hpp"

namespace bitrender {

/// An expression for a cell's next state, compiled to run over a row of cells.
struct CellRule {
    /// The program's first inputs. One for each of `offsets` follows them.
    enum Input { self, sum, x, y, t, named_inputs };
    enum class Function { count, at, random, min, max, abs, pick };
    struct Site {
        Function function;
        uint64_t ordinal;  ///< how many calls of the same function come before it
    };
    using Parameters = std::function<uint64_t(const Term&)>;

    size_t states;
    std::vector<CellOffset> offsets;  ///< of each at() whose arguments are constant
    std::vector<Site> sites;          ///< the other calls, which the program knows by their index
    bool reads_sum, reads_neighbourhood;
    LogicProgram program;

    /// Throws an Error that points at the column.
    static CellRule compile(const Expression& expression, const CellGrid& grid, size_t states,
                            const Parameters& parameter);
};

}  // namespace bitrender
