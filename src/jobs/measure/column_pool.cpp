#include "jobs/measure/column_pool.hpp"

#include <algorithm>

namespace bitrender {

void ColumnPool::add(std::span<const float> column) {
    if (added_ == 2 * most_ * merged_) {
        for (size_t i = 0; i < most_ * height_; ++i) {
            const size_t first = i + i / height_ * height_;
            sums_[i] = sums_[first] + sums_[first + height_];
        }
        sums_.resize(most_ * height_);
        merged_ *= 2;
    }
    sums_.resize((added_++ / merged_ + 1) * height_);
    const std::span<float> last = std::span{sums_}.last(height_);
    std::ranges::transform(last, column, last.begin(), std::plus{});
}

Picture ColumnPool::picture() const {
    const size_t held = sums_.size() / height_;
    Picture result{std::clamp<size_t>(held, 1, most_), height_};
    result.values.resize(result.width * height_);
    for (size_t column = 0; column < std::min(held, result.width); ++column) {
        const size_t first = column * held / result.width;
        const size_t end = (column + 1) * held / result.width;
        const auto count = static_cast<float>(std::min(end * merged_, added_) - first * merged_);
        for (size_t i = first * height_; i < end * height_; ++i)
            result.values[column * height_ + i % height_] += sums_[i] / count;
    }
    return result;
}

}  // namespace bitrender
