// What a DST frame says before its arithmetic code.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace bitrender::dst {

/// Highest bit first. Past the end it gives zeros, which real frames rely on.
class BitReader {
public:
    explicit BitReader(std::string_view bytes) : bytes_{bytes} {}

    /// Up to 32 bits.
    uint32_t take(unsigned count) {
        if (held_ < count) {
            for (; held_ <= 56; held_ += 8, ++next_) {
                const uint64_t byte = next_ < bytes_.size() ? static_cast<unsigned char>(bytes_[next_]) : 0;
                window_ |= byte << (56 - held_);
            }
        }
        const auto value = static_cast<uint32_t>(window_ >> 1 >> (63 - count));
        window_ <<= count;
        held_ -= count;
        return value;
    }
    bool flag() { return take(1) != 0; }
    /// Negative past the end.
    int64_t bits_left() const {
        return 8 * (static_cast<int64_t>(bytes_.size()) - static_cast<int64_t>(next_)) + held_;
    }

private:
    std::string_view bytes_;
    uint64_t window_ = 0;
    unsigned held_ = 0;
    size_t next_ = 0;
};

/// A span of one channel that uses one filter, or one table.
struct Segment {
    size_t end_byte;
    size_t number = 0;
};
using Segmentation = std::vector<std::vector<Segment>>;  ///< by channel

const Segment& segment_at(const std::vector<Segment>& segments, size_t byte);

struct FrameHeader {
    Segmentation filter_segments, table_segments;
    std::vector<bool> starts_at_even_odds;  ///< by channel
    std::vector<std::vector<int>> filters, tables;

    /// Where the next segment of any channel starts, or the frame ends.
    size_t cut_after(size_t byte) const;
};

/// Nothing if it is damaged. `frame_bytes` is the sound of one channel.
std::optional<FrameHeader> read_header(BitReader& bits, size_t channels, size_t frame_bytes);

}  // namespace bitrender::dst
