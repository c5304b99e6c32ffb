#pragma once

#include <bitrender/signal.hpp>
#include <span>
#include <vector>

namespace bitrender {

/// One row of a frames signal.
struct Frame {
    size_t tick;    ///< where it takes effect, counted from the start of its buffer
    double length;  ///< ticks until the next is due, at the present step rate
    std::span<const double> values;
};

/// A stretch of one signal, each channel apart. Any channel of a mono buffer is its only one.
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(const SignalFormat& format);

    Kind kind() const { return kind_; }
    size_t channels() const { return channels_; }
    /// Samples to a channel. For frames, the ticks that the buffer covers.
    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    /// New samples are zero. Frames past the new end are dropped.
    void resize(size_t samples);
    void clear() { resize(0); }
    void append(const Buffer& other, size_t first, size_t count);
    void append(const Buffer& other) { append(other, 0, other.size()); }
    /// Zeros; for bits the idle pattern, in phase with the stream's `position`.
    void append_silence(size_t count, Position position);

    std::span<double> pcm(size_t channel) { return reals_[plane(channel)]; }
    std::span<const double> pcm(size_t channel) const { return reals_[plane(channel)]; }
    /// A word signal's samples, or bits packed 64 to a word with the earliest lowest.
    /// Bits past size() in the last word mean nothing.
    std::span<uint64_t> words(size_t channel) { return words_[plane(channel)]; }
    std::span<const uint64_t> words(size_t channel) const { return words_[plane(channel)]; }

    size_t frame_count() const { return stamps_.size(); }
    Frame frame(size_t index) const;
    /// Returns the new row, all zeros. Ticks must not fall.
    std::span<double> add_frame(size_t tick, double length);

private:
    struct Stamp {
        size_t tick;
        double length;
    };

    size_t plane(size_t channel) const { return channels_ == 1 ? 0 : channel; }
    size_t frames_before(size_t tick) const;

    Kind kind_ = Kind::pcm;
    size_t channels_ = 0;
    size_t row_size_ = 0;
    size_t size_ = 0;
    std::vector<std::vector<double>> reals_;
    std::vector<std::vector<uint64_t>> words_;
    std::vector<Stamp> stamps_;
};

}  // namespace bitrender
