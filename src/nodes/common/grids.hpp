// The parameters of an automaton on a grid: its shape, its neighbourhood, and a pattern to start from.
#pragma once

#include "dsp/automata/grid.hpp"
#include "dsp/automata/run_length.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {

/// Reads "width", "height" and "edges". The neighbourhood is left empty.
CellGrid grid_of(const Setup& setup);

struct NeighbourhoodLimits {
    size_t count;
    int reach;
};

/// Reads "neighbourhood": a list of offsets as it is written, or a name. That stands for the cells up to
/// `radius` away, without the centre.
std::vector<CellOffset> neighbourhood_of(const Setup& setup, CellOffset radius, NeighbourhoodLimits most);

/// An "init" that is a run-length pattern.
struct PlacedPattern {
    RunLengthPattern pattern;
    std::string origin;  ///< what a message about it starts with
    size_t left = 0, top = 0;

    /// Nothing, if "init" has another form.
    static std::optional<PlacedPattern> read(const Setup& setup, const CellGrid& grid);
    std::vector<double> cells(const Setup& setup, const FrameLayout& layout) const;
};

}  // namespace bitrender
