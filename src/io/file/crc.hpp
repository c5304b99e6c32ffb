#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace bitrender {

/// A 32-bit CRC that starts at 0 and is neither reflected nor inverted, as in Ogg and DST.
template <uint32_t Polynomial>
uint32_t crc32_of(std::string_view bytes) {
    static constexpr auto table = [] {
        std::array<uint32_t, 256> rows{};
        for (uint32_t byte = 0; byte < 256; ++byte) {
            rows[byte] = byte << 24;
            for (int bit = 0; bit < 8; ++bit) rows[byte] = rows[byte] << 1 ^ (rows[byte] >> 31) * Polynomial;
        }
        return rows;
    }();
    uint32_t crc = 0;
    for (const char byte : bytes) crc = crc << 8 ^ table[crc >> 24 ^ static_cast<unsigned char>(byte)];
    return crc;
}

}  // namespace bitrender
