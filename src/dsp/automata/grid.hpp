#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

namespace bitrender {

struct CellOffset {
    int x, y;
    bool operator==(const CellOffset&) const = default;
};

struct CellGrid {
    size_t width, height;
    std::vector<CellOffset> neighbourhood;  ///< with the centre, if it counts
    bool is_torus;                          ///< otherwise the cells beyond the edges are in state 0
};

/// A generation and the next, with margins that hold what lies beyond the edges. So each neighbour is at the
/// same distance in memory from every cell.
template <class Cell>
class PaddedGrid {
public:
    /// A kernel may run this many cells past the last.
    static constexpr size_t overrun = 64;

    /// The margins cover the neighbourhood and `also_read`.
    PaddedGrid(std::span<const double> cells, const CellGrid& grid,
               std::span<const CellOffset> also_read = {})
        : width_{grid.width}, height_{grid.height}, is_torus_{grid.is_torus} {
        for (const auto offsets : {std::span{grid.neighbourhood}, also_read}) {
            for (const CellOffset& offset : offsets) {
                side_ = std::max<size_t>(side_, std::abs(within(offset.x, width_)));
                top_ = std::max<size_t>(top_, std::abs(within(offset.y, height_)));
            }
        }
        stride_ = width_ + 2 * side_;
        for (const CellOffset& offset : grid.neighbourhood) neighbours_.push_back(distance(offset));
        cells_.resize(stride_ * (height_ + 2 * top_) + overrun);
        next_ = cells_;
        for (size_t y = 0; y < height_; ++y) std::copy_n(&cells[y * width_], width_, &cells_[place_of(y)]);
        fill_margins();
    }

    size_t width() const { return width_; }
    size_t height() const { return height_; }
    /// From the first cell to the last. The margins between are worked out too, and then overwritten: one
    /// long loop is quicker.
    size_t extent() const { return (height_ - 1) * stride_ + width_; }
    const Cell* row(size_t y) const { return &cells_[place_of(y)]; }
    Cell* next_row(size_t y) { return &next_[place_of(y)]; }

    ptrdiff_t distance(CellOffset offset) const {
        return within(offset.y, height_) * static_cast<ptrdiff_t>(stride_) + within(offset.x, width_);
    }
    /// The distance to each neighbour.
    std::span<const ptrdiff_t> neighbours() const { return neighbours_; }

    /// The cell at any offset, however far.
    Cell at(size_t x, size_t y, int64_t dx, int64_t dy) const {
        const size_t column = moved(x, dx, width_);
        const size_t line = moved(y, dy, height_);
        return column < width_ && line < height_ ? row(line)[column] : 0;
    }

    /// Makes the next generation the present one.
    void advance() {
        std::swap(cells_, next_);
        fill_margins();
    }

    void copy_to(std::span<double> cells) const {
        for (size_t y = 0; y < height_; ++y) std::copy_n(row(y), width_, &cells[y * width_]);
    }

private:
    size_t place_of(size_t y) const { return (y + top_) * stride_ + side_; }

    /// An offset with the same effect that is no longer than the grid.
    ptrdiff_t within(int64_t offset, size_t size) const {
        const auto limit = static_cast<int64_t>(size);
        return is_torus_ ? offset % limit : std::clamp(offset, -limit, limit);
    }

    /// Beyond a fixed edge, the result is `size` or more.
    size_t moved(size_t from, int64_t offset, size_t size) const {
        const size_t to = from + offset;
        return to < size || !is_torus_ ? to : (from + size + within(offset, size)) % size;
    }

    void fill_margins() {
        for (size_t y = 0; y < height_; ++y) {
            Cell* line = &cells_[place_of(y)];
            for (size_t i = 0; i < side_; ++i) {
                *(line - 1 - i) = is_torus_ ? line[width_ - 1 - i] : 0;
                line[width_ + i] = is_torus_ ? line[i] : 0;
            }
        }
        const auto copy_line = [&](size_t y, size_t padded_y) {
            Cell* line = &cells_[padded_y * stride_];
            if (is_torus_) {
                std::copy_n(&cells_[(y + top_) * stride_], stride_, line);
            } else {
                std::fill_n(line, stride_, 0);
            }
        };
        for (size_t i = 0; i < top_; ++i) {
            copy_line(height_ - 1 - i, top_ - 1 - i);
            copy_line(i, top_ + height_ + i);
        }
    }

    size_t width_, height_;
    bool is_torus_;
    size_t side_ = 0, top_ = 0, stride_ = 0;
    std::vector<ptrdiff_t> neighbours_;
    std::vector<Cell> cells_, next_;
};

}  // namespace bitrender
