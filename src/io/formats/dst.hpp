// Direct Stream Transfer, the lossless compression of SACD (ISO/IEC 14496-3, subpart 10).
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace bitrender::dst {

constexpr size_t frames_per_second = 75;
constexpr size_t most_channels = 6;
constexpr uint32_t crc_polynomial = 0x80000011;

/// Fills `sound`, a whole frame, in the layout of DSDIFF. Returns false if the frame is damaged.
bool decode_frame(std::string_view frame, size_t channels, std::span<char> sound);

}  // namespace bitrender::dst
