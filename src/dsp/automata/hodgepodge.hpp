#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace bitrender {

/// The hodgepodge machine, as Serquera and Miranda use it: cells are healthy (0), ill (the top state) or
/// infected. Within the limits below every sum and quotient is exact in floats, which SIMD instructions can
/// divide, unlike integers.
class Hodgepodge {
public:
    static constexpr size_t most_states = 65'536;
    static constexpr size_t most_neighbours = 125;

    struct Offset {
        int x, y;
        bool operator==(const Offset&) const = default;
    };
    struct Rule {
        unsigned states, k, r1, r2;
        bool halves;  ///< halve the counts of infected and of ill neighbours
    };
    struct Grid {
        size_t width, height;
        std::vector<Offset> neighbourhood;  ///< with the centre, if it counts
        bool is_torus;                      ///< otherwise the cells beyond the edges count as healthy
    };

    Hodgepodge(std::span<const double> cells, const Grid& grid, const Rule& rule);

    void step();
    void copy_to(std::span<double> cells) const;

private:
    size_t place_of(size_t row) const { return (row + margin_) * stride_ + margin_; }
    void fill_margins();

    Grid grid_;
    Rule rule_;
    size_t margin_ = 0, stride_ = 0;
    std::vector<ptrdiff_t> distances_;  // to each neighbour, in the padded grid
    std::vector<float> cells_, next_;
};

}  // namespace bitrender
