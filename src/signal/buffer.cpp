#include <bitrender/buffer.hpp>

#include "signal/bits.hpp"

namespace bitrender {

Buffer::Buffer(const SignalFormat& format)
    : kind_{format.kind}, channels_{format.channels}, row_size_{format.frames.row_size()} {
    if (kind_ == Kind::pcm || kind_ == Kind::frames) {
        reals_.resize(channels_);
    } else {
        words_.resize(channels_);
    }
}

void Buffer::resize(size_t samples) {
    if (kind_ == Kind::frames) stamps_.resize(frames_before(samples));
    for (auto& plane : reals_) plane.resize(kind_ == Kind::frames ? stamps_.size() * row_size_ : samples);
    for (auto& plane : words_) {
        if (kind_ == Kind::bits && samples > size_ && size_ % 64 != 0) plane.back() &= ones(size_ % 64);
        plane.resize(kind_ == Kind::bits ? words_for(samples) : samples);
    }
    size_ = samples;
}

void Buffer::append(const Buffer& other, size_t first, size_t count) {
    const auto extend = [&](auto& plane, auto source) {
        plane.insert(plane.end(), source.begin(), source.end());
    };
    if (kind_ == Kind::frames) {
        for (size_t i = other.frames_before(first), end = other.frames_before(first + count); i < end; ++i) {
            const Frame source = other.frame(i);
            stamps_.push_back({size_ + source.tick - first, source.length});
            extend(reals_[0], source.values);
        }
    }
    for (size_t channel = 0; channel < channels_; ++channel) {
        if (kind_ == Kind::pcm) extend(reals_[channel], other.pcm(channel).subspan(first, count));
        if (kind_ == Kind::word) extend(words_[channel], other.words(channel).subspan(first, count));
        if (kind_ == Kind::bits) {
            words_[channel].resize(words_for(size_ + count));
            copy_bits(words_[channel], size_, other.words(channel), first, count);
        }
    }
    size_ += count;
}

void Buffer::append_silence(size_t count, Position position) {
    const size_t first = size_;
    resize(size_ + count);
    if (kind_ != Kind::bits) return;
    const uint64_t pattern = std::rotr(idle_pattern, static_cast<int>(position % 8));
    for (auto& plane : words_) {
        for (size_t done = 0; done < count; done += 64) {
            write_bits(plane, first + done, std::min<size_t>(64, count - done), pattern);
        }
    }
}

Frame Buffer::frame(size_t index) const {
    return {stamps_[index].tick, stamps_[index].length, pcm(0).subspan(index * row_size_, row_size_)};
}

std::span<double> Buffer::add_frame(size_t tick, double length) {
    stamps_.push_back({tick, length});
    reals_[0].resize(stamps_.size() * row_size_);
    return pcm(0).last(row_size_);
}

size_t Buffer::frames_before(size_t tick) const {
    return std::ranges::lower_bound(stamps_, tick, {}, &Stamp::tick) - stamps_.begin();
}

}  // namespace bitrender
