// Direct Stream Transfer, the lossless compression of SACD (ISO/IEC 14496-3, subpart 10).
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace bitrender::dst {

constexpr size_t frames_per_second = 75;
constexpr size_t most_channels = 6;
constexpr uint32_t crc_polynomial = 0x80000011;
/// With wide vectors, this many frames take no longer than one.
constexpr size_t frames_side_by_side = 16;

struct Frame {
    std::string_view bytes;
    std::span<char> sound;  ///< a whole frame, in the layout of DSDIFF
    bool is_damaged = false;
};

/// Fills the `sound` of each frame, or marks it as damaged. All have the same length of sound.
void decode_side_by_side(std::span<Frame> frames, size_t channels);

/// The same for one frame. Returns false if it is damaged.
bool decode_frame(std::string_view frame, size_t channels, std::span<char> sound);

}  // namespace bitrender::dst
