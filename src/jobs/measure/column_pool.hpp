#pragma once

#include <span>

#include "io/picture/picture.hpp"

namespace bitrender {

/// Collects the columns of a picture of unknown length in bounded memory. When they are too many,
/// neighbours are averaged.
class ColumnPool {
public:
    ColumnPool(size_t height, size_t most_columns) : height_{height}, most_{most_columns} {}

    void add(std::span<const float> column);
    size_t columns_added() const { return added_; }
    /// At least one column wide, and at most `most_columns`.
    Picture picture() const;

private:
    size_t height_, most_;
    size_t added_ = 0;
    size_t merged_ = 1;  // columns per sum
    std::vector<float> sums_;
};

}  // namespace bitrender
