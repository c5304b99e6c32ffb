#include "signal/queue.hpp"

#include <algorithm>

namespace bitrender {

void Queue::push_and_clear(Buffer& block) {
    if (held_.empty()) {
        std::swap(held_, block);
    } else {
        held_.append(block);
        block.clear();
    }
}

void Queue::pop(size_t count, Buffer& block) {
    const size_t zeros = std::min<Position>(zeros_, count);
    zeros_ -= zeros;
    count -= zeros;
    block.clear();
    if (zeros > 0) {
        block.resize(zeros);
    } else if (head_ == 0 && count == held_.size()) {
        std::swap(held_, block);
        return;
    }
    block.append(held_, head_, count);
    head_ += count;
    // Moving the rest only once half is spent keeps the cost for each sample constant.
    if (2 * head_ >= held_.size()) {
        spare_.append(held_, head_, held_.size() - head_);
        std::swap(held_, spare_);
        spare_.clear();
        head_ = 0;
    }
}

}  // namespace bitrender
