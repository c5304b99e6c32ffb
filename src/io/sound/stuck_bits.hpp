#pragma once

#include <bitrender/buffer.hpp>
#include <optional>

namespace bitrender {

/// Finds blank sectors in DSD, which has no checksum. A modulator never repeats one bit for long.
///
/// Bits made by logic may, but seldom start as a modulator's would. So only a channel's first run counts.
class StuckBitsFinder {
public:
    /// Takes the next piece of the stream, which starts at `start`. Returns where the bits got stuck, once.
    std::optional<Position> add(const Buffer& piece, Position start);

private:
    struct Channel {
        uint64_t lively_words = 0, stuck_words = 0;
        uint64_t stuck_value = 0;
        Position stuck_at = 0;
        bool is_settled = false;

        bool gets_stuck(std::span<const uint64_t> words, Position start);
    };

    std::vector<Channel> channels_;
};

}  // namespace bitrender
