// The recent past of a signal, which is zero before its start. Memory is taken only as samples arrive.
#pragma once

#include <vector>

#include "signal/bits.hpp"

namespace bitrender {

template <class Sample>
class History {
public:
    explicit History(uint64_t furthest_back) : mask_{std::bit_ceil(furthest_back + 1) - 1} {}

    void push(Sample sample) {
        if (count_ <= mask_) ring_.emplace_back();
        ring_[count_++ & mask_] = sample;
    }
    /// 0 is the latest.
    Sample back(uint64_t distance) const {
        return distance < count_ ? ring_[(count_ - 1 - distance) & mask_] : Sample{};
    }

private:
    uint64_t mask_;
    uint64_t count_ = 0;
    std::vector<Sample> ring_;
};

/// Positions count from the start of the stream, and may be negative.
class BitHistory {
public:
    /// It remembers at least this many of the latest bits.
    explicit BitHistory(uint64_t bits) : mask_{std::bit_ceil(std::max<uint64_t>(bits, 64)) - 1} {}

    int64_t size() const { return static_cast<int64_t>(count_); }
    void push(ConstBitSpan bits, size_t first, size_t count);
    void push(bool bit) {
        if (count_ <= mask_ && count_ % 64 == 0) ring_.push_back(0);
        write_bits(ring_, count_++ & mask_, 1, bit ? 1 : 0);
    }

    bool at(int64_t position) const { return position >= 0 && get_bit(ring_, position & mask_); }
    void copy(int64_t position, size_t count, BitSpan to, size_t to_first) const;

private:
    uint64_t mask_;
    uint64_t count_ = 0;
    std::vector<uint64_t> ring_;
};

}  // namespace bitrender
