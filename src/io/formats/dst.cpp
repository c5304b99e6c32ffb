// Within a frame, each bit waits for the one before it. Frames are independent, and all of their arithmetic
// fits 16 bits, so each lane of a vector decodes a frame of its own.
#include "io/formats/dst.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>

#include "dsp/vector/simd.hpp"
#include "io/formats/dst_code.hpp"
#include "signal/bits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "io/formats/dst.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitrender::dst::HWY_NAMESPACE {
namespace {

// Highway only chooses the target. The compiler's own vectors keep eight lanes even on the portable one,
// where Highway's have one.
constexpr size_t lanes = HWY_MAX_BYTES >= 32 ? frames_side_by_side : 8;
using Words [[gnu::vector_size(2 * lanes)]] = uint16_t;
using Signed [[gnu::vector_size(2 * lanes)]] = int16_t;

constexpr size_t most_taps = 128, most_odds = 64;
constexpr size_t taps_per_turn = 4;
constexpr uint16_t even_odds = 128;

HWY_INLINE Words all(size_t value) {
    return Words{} + static_cast<uint16_t>(value);
}

HWY_INLINE Signed as_signed(Words words) {
    return reinterpret_cast<Signed>(words);
}

/// All ones where it holds. It compares signed numbers, which every target can do in one step.
HWY_INLINE Words is_less(Words a, Words b) {
    return reinterpret_cast<Words>(as_signed(a) < as_signed(b));
}

HWY_INLINE bool has_zero(Words words) {
    const Signed is_zero = as_signed(words) == 0;
    uint64_t parts[lanes / 4];
    std::memcpy(parts, &is_zero, sizeof parts);
    uint64_t any = 0;
    for (const uint64_t part : parts) any |= part;
    return any != 0;
}

/// The upper half of each product.
HWY_INLINE Words overflow_of(Words a, Words b) {
    uint16_t left[lanes], right[lanes];
    std::memcpy(left, &a, sizeof a);
    std::memcpy(right, &b, sizeof b);
    for (size_t lane = 0; lane < lanes; ++lane) left[lane] = uint32_t{left[lane]} * right[lane] >> 16;
    std::memcpy(&a, left, sizeof a);
    return a;
}

/// The power of two that brings a range of 8 or more to between 2048 and 4095.
HWY_INLINE Words scale_for(Words range) {
    Words scale = all(1);
    for (size_t bit = 0; bit < 8; ++bit) scale += is_less(range, all(2048 >> bit)) & all(1 << bit);
    return scale;
}

/// Each lane from the row that its index names. A tree of choices is quicker than a gather.
template <size_t count>
HWY_INLINE Words pick(const Words* rows, Words index) {
    if constexpr (count == 1) {
        return *rows;
    } else {
        constexpr size_t half = count / 2;
        const Words lower = pick<half>(rows, index);
        const Words upper = pick<half>(rows + half, index);
        return as_signed(index << (15 - std::countr_zero(half))) < 0 ? upper : lower;
    }
}

/// One channel of all the frames.
class alignas(64) Channel {
public:
    Channel() {
        for (size_t i = 0; i < most_taps; i += 2) history_[i] = ~Words{};
    }

    /// Gives a lane the filter and the table that hold from `byte` on.
    void enter_segment(size_t lane, const FrameHeader& header, size_t channel, size_t byte) {
        const std::vector<int>& filter =
            header.filters[segment_at(header.filter_segments[channel], byte).number];
        for (size_t tap = 0; tap < most_taps; ++tap)
            weights_[tap][lane] = static_cast<uint16_t>(tap < filter.size() ? 2 * filter[tap] : 0);
        sum_of_zeros_[lane] = static_cast<uint16_t>(-std::accumulate(filter.begin(), filter.end(), 0));
        taps_ = std::max(taps_, filter.size());
        if (byte == 0 && header.starts_at_even_odds[channel]) even_until_[lane] = filter.size();

        const std::vector<int>& table =
            header.tables[segment_at(header.table_segments[channel], byte).number];
        const auto entry = [&](size_t i) { return table[std::min(i, table.size() - 1)]; };
        for (size_t pair = 0; pair < most_odds / 2; ++pair)
            odds_[pair][lane] = entry(2 * pair) | entry(2 * pair + 1) << 8;
    }

    /// Sums what the finished bytes add to the predictions of the next eight bits. This is half of the work.
    HWY_INLINE void start_byte() {
        if (now_ == std::size(history_)) {
            std::memcpy(history_, &history_[now_ - most_taps], most_taps * sizeof(Words));
            now_ = most_taps;
        }
        Words sums[8];
        for (size_t bit = 0; bit < 8; ++bit) {
            history_[now_ + bit] = Words{};
            sums[bit] = sum_of_zeros_;
        }
        for (size_t first = 0; first < taps_; first += taps_per_turn) {
            const Words* past = &history_[now_ - first - taps_per_turn];
            for (size_t i = 0; i < taps_per_turn; ++i) {
                const Words weight = weights_[first + taps_per_turn - 1 - i];
                for (size_t bit = 0; bit < 8; ++bit) sums[bit] += weight & past[i + bit];
            }
        }
        for (size_t bit = 0; bit < 8; ++bit) predictions_[bit] = sums[bit];
    }

    HWY_INLINE Words prediction(size_t bit) const { return predictions_[bit]; }

    /// The chance in 256 that the prediction fails.
    HWY_INLINE Words odds(Words prediction, size_t sample) const {
        const Words size = (as_signed(prediction) < 0 ? -prediction : prediction) >> 3;
        const Words index = as_signed(size) < as_signed(all(most_odds - 1)) ? size : all(most_odds - 1);
        const Words pair = pick<most_odds / 2>(odds_, index >> 1);
        const Words entry = as_signed(index << 15) < 0 ? pair >> 8 : pair & 0xFF;
        if (sample >= most_taps) return entry;
        return all(sample) < even_until_ ? all(even_odds) : entry;
    }

    /// `value` is all ones for a 1.
    HWY_INLINE void set_bit(size_t bit, Words value) {
        history_[now_ + bit] = value;
        for (size_t tap = 0; tap < 7; ++tap) predictions_[bit + 1 + tap] += weights_[tap] & value;
    }

    HWY_INLINE Words finish_byte() {
        Words byte{};
        for (size_t bit = 0; bit < 8; ++bit) byte += byte - history_[now_ + bit];
        now_ += 8;
        return byte;
    }

private:
    Words weights_[most_taps]{};      // what a 1 adds to the sum, over a 0
    Words history_[2 * most_taps]{};  // oldest first; all ones for a 1
    Words odds_[most_odds / 2]{};     // two entries to a word
    Words predictions_[8 + 7]{};      // those past the byte only spare set_bit() a branch
    Words sum_of_zeros_{}, even_until_{};
    size_t taps_ = 0;         // of the longest filter
    size_t now_ = most_taps;  // where in the history the current byte starts
};

/// The next bits of each lane's code, as the two halves of a Code's window.
struct Windows {
    Words high, low;
};

/// Also tells the codes how far they have been read.
HWY_NOINLINE Windows refilled(std::span<Code> codes, Windows windows) {
    for (size_t lane = 0; lane < codes.size(); ++lane) {
        const uint32_t window = codes[lane].refilled(uint32_t{windows.high[lane]} << 16 | windows.low[lane]);
        windows.high[lane] = window >> 16;
        windows.low[lane] = window & 0xFFFF;
    }
    return windows;
}

/// A lane with no frame has odds of 0, so it never misses, and takes no bits.
class ArithmeticDecoder {
public:
    HWY_INLINE explicit ArithmeticDecoder(std::span<Code> codes)
        : codes_{codes},
          range_{all(Code::whole_range)},
          ahead_{refilled(codes, Windows{.high = all(0), .low = all(1)})} {
        Words values{}, first_odds{};
        for (size_t lane = 0; lane < codes.size(); ++lane) {
            values[lane] = codes[lane].first_value;
            first_odds[lane] = 1 + mirror(static_cast<uint64_t>(codes[lane].header.filters[0][0]) & 0x7F, 7);
        }
        value_ = values;
        hits(first_odds);
    }

    /// All ones where the prediction held. It had a chance of `odds` in 256 to fail.
    HWY_INLINE Words hits(Words odds) {
        // A decision takes up to 8 bits, so the window's end mark must lie below those.
        if (has_zero(ahead_.high << 8 | ahead_.low)) catch_up();
        const Words share = odds * (range_ >> 8 | (range_ >> 7 & 1));
        const Words rest = range_ - share;
        const Words is_hit = is_less(value_, rest);
        range_ = as_signed(value_) < as_signed(rest) ? rest : share;
        value_ -= rest & ~is_hit;
        // Few targets can shift 16-bit lanes by different counts, but all can multiply them.
        const Words scale = scale_for(range_);
        range_ *= scale;
        value_ = value_ * scale | overflow_of(ahead_.high, scale);
        ahead_.high = ahead_.high * scale | overflow_of(ahead_.low, scale);
        ahead_.low *= scale;
        return is_hit;
    }

    HWY_INLINE void catch_up() { ahead_ = refilled(codes_, ahead_); }

private:
    std::span<Code> codes_;
    Words range_, value_{};
    Windows ahead_;
};

/// Lets the lanes that have a cut at `byte` change their filters and tables. Returns the next cut in any
/// lane.
size_t pass_cut(std::span<Code> codes, std::span<Channel> channels, size_t byte) {
    size_t next = SIZE_MAX;
    for (size_t lane = 0; lane < codes.size(); ++lane) {
        Code& code = codes[lane];
        if (code.next_cut == byte) {
            for (size_t c = 0; c < channels.size(); ++c)
                channels[c].enter_segment(lane, code.header, c, byte);
            code.next_cut = code.header.cut_after(byte);
        }
        next = std::min(next, code.next_cut);
    }
    return next;
}

void decode_lanes(std::span<Code> codes, size_t channel_count) {
    simd::Vector<Channel> channels(channel_count);
    ArithmeticDecoder decoder{codes};
    const size_t frame_bytes = codes[0].frame->sound.size() / channel_count;
    for (size_t byte = 0, cut = 0; byte < frame_bytes; ++byte) {
        if (byte == cut) cut = pass_cut(codes, channels, byte);
        for (Channel& channel : channels) channel.start_byte();
        for (size_t bit = 0; bit < 8; ++bit) {
            for (Channel& channel : channels) {
                const Words prediction = channel.prediction(bit);
                const Words expects_zero = is_less(prediction, all(0));
                channel.set_bit(bit, expects_zero ^ decoder.hits(channel.odds(prediction, 8 * byte + bit)));
            }
        }
        for (size_t c = 0; c < channel_count; ++c) {
            const Words bytes = channels[c].finish_byte();
            for (size_t lane = 0; lane < codes.size(); ++lane)
                codes[lane].frame->sound[byte * channel_count + c] = static_cast<char>(bytes[lane]);
        }
    }
    decoder.catch_up();
}

}  // namespace

void decode_codes(std::span<Code> codes, size_t channels) {
    for (size_t first = 0; first < codes.size(); first += lanes)
        decode_lanes(codes.subspan(first, std::min(lanes, codes.size() - first)), channels);
}

}  // namespace bitrender::dst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender::dst {
namespace {

bool copy_uncoded(const Frame& frame) {
    if (frame.bytes.size() <= frame.sound.size() || (frame.bytes[0] & 0x3F) != 0) return false;
    std::copy_n(frame.bytes.begin() + 1, frame.sound.size(), frame.sound.begin());
    return true;
}

}  // namespace

HWY_EXPORT(decode_codes);

void decode_side_by_side(std::span<Frame> frames, size_t channels) {
    std::vector<Code> codes;
    for (Frame& frame : frames) {
        BitReader bits{frame.bytes};
        if (!bits.flag()) {
            frame.is_damaged = !copy_uncoded(frame);
            continue;
        }
        std::optional<FrameHeader> header = read_header(bits, channels, frame.sound.size() / channels);
        const uint32_t first_value = bits.take(12);
        frame.is_damaged = !header || first_value >= Code::whole_range;
        if (!header || frame.is_damaged) continue;
        codes.push_back({.frame = &frame,
                         .header = std::move(*header),
                         .first_value = first_value,
                         .position = 8 * frame.bytes.size() - bits.bits_left()});
    }
    HWY_DYNAMIC_DISPATCH(decode_codes)(codes, channels);
    for (const Code& code : codes) code.frame->is_damaged = code.has_unread_bytes();
}

bool decode_frame(std::string_view frame, size_t channels, std::span<char> sound) {
    Frame only{.bytes = frame, .sound = sound};
    decode_side_by_side({&only, 1}, channels);
    return !only.is_damaged;
}

}  // namespace bitrender::dst
#endif
