#include "jobs/common/frame_picker.hpp"

namespace bitrender {

void FramePicker::pick(const Buffer& block, const std::function<void(const Picked&)>& take) {
    const auto take_earlier = [&] {
        if (!earlier_) return;
        take({.generation = earlier_->generation, .tick = earlier_->tick, .values = earlier_values_});
        earlier_.reset();
    };
    for (size_t i = 0; i < block.frame_count(); ++i, ++generation_) {
        const Picked frame{.generation = generation_,
                           .tick = position_ + block.frame(i).tick,
                           .values = block.frame(i).values};
        if (frame.tick <= first_) {
            earlier_ = frame;
            earlier_values_.assign(frame.values.begin(), frame.values.end());
            continue;
        }
        take_earlier();
        if (frame.tick < end_) take(frame);
    }
    position_ += block.size();
    if (position_ > first_) take_earlier();
}

}  // namespace bitrender
