#pragma once

#include <bitrender/signal.hpp>
#include <span>
#include <vector>

namespace bitrender {

/// One row of a frames signal.
struct Frame {
    size_t tick;    ///< the tick at which it takes effect, counted from the start of its buffer
    double length;  ///< ticks until the next frame, at the current step rate
    std::span<const double> values;
};

/// A block of one signal, with the channels stored separately. A mono buffer returns its only channel for any
/// channel index, so that mono spreads over all channels.
class Buffer {
public:
    Buffer() = default;
    explicit Buffer(const SignalFormat& format);

    Kind kind() const { return kind_; }
    size_t channels() const { return channels_; }
    /// Samples per channel. For frames, the number of ticks that the buffer covers.
    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    /// New samples are zero. Frames past the new end are dropped.
    void resize(size_t samples);
    void clear() { resize(0); }
    void append(const Buffer& other, size_t first, size_t count);
    void append(const Buffer& other) { append(other, 0, other.size()); }
    /// Appends zeros, or for bits the DSD idle pattern, aligned as it would be at `position` in the stream.
    void append_silence(size_t count, Position position);

    std::span<double> pcm(size_t channel) { return reals_[plane(channel)]; }
    std::span<const double> pcm(size_t channel) const { return reals_[plane(channel)]; }
    /// A word signal's samples, or a bit stream packed 64 bits per word, with the earliest bit lowest.
    /// In the last word, the bits past size() are undefined.
    std::span<uint64_t> words(size_t channel) { return words_[plane(channel)]; }
    std::span<const uint64_t> words(size_t channel) const { return words_[plane(channel)]; }

    size_t frame_count() const { return stamps_.size(); }
    Frame frame(size_t index) const;
    /// Returns the new row, all zeros. `tick` must not be earlier than that of the previous frame.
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
