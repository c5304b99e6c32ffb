#pragma once

#include <bitrender/buffer.hpp>

namespace bitrender {

/// First in, first out. A block that leaves at the size it came in is never copied.
class Queue {
public:
    /// The queue starts with `zeros` samples, which take no memory.
    explicit Queue(const SignalFormat& format, Position zeros = 0)
        : held_{format}, spare_{format}, zeros_{zeros} {}

    size_t size() const { return zeros_ + held_.size() - head_; }

    void push(const Buffer& block) { held_.append(block); }
    /// Like push, but may take the block's storage. The block is left empty.
    void push_and_clear(Buffer& block);
    /// Replaces the contents of `block` with the oldest `count` samples.
    void pop(size_t count, Buffer& block);

private:
    Buffer held_;
    Buffer spare_;
    size_t head_ = 0;
    Position zeros_;
};

}  // namespace bitrender
