// Whole numbers in file headers. A field that lies past the end of the bytes reads as zeros.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace bitrender {

inline uint64_t byte_at(std::string_view bytes, size_t at) {
    return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0;
}

inline uint64_t little_at(std::string_view bytes, size_t at, size_t width) {
    uint64_t value = 0;
    for (size_t i = width; i-- > 0;) value = value << 8 | byte_at(bytes, at + i);
    return value;
}

inline uint64_t big_at(std::string_view bytes, size_t at, size_t width) {
    uint64_t value = 0;
    for (size_t i = 0; i < width; ++i) value = value << 8 | byte_at(bytes, at + i);
    return value;
}

inline std::string_view text_at(std::string_view bytes, size_t at, uint64_t count = UINT64_MAX) {
    return at < bytes.size() ? bytes.substr(at, count) : std::string_view{};
}

/// A text field of fixed size, up to its first zero.
inline std::string_view until_zero(std::string_view bytes) {
    return bytes.substr(0, bytes.find('\0'));
}

inline bool is_all_zeros(std::string_view bytes) {
    return bytes.find_first_not_of('\0') == std::string_view::npos;
}

/// Cut or filled with zeros.
inline std::string fixed_field(std::string text, size_t width) {
    text.resize(width);
    return text;
}

inline std::string little(uint64_t value, size_t width) {
    std::string bytes(width, '\0');
    for (size_t i = 0; i < width; ++i) bytes[i] = static_cast<char>(value >> 8 * i);
    return bytes;
}

inline std::string big(uint64_t value, size_t width) {
    const std::string bytes = little(value, width);
    return {bytes.rbegin(), bytes.rend()};
}

/// Chunks of RIFF and DSDIFF files take an even number of bytes.
inline std::string pad_for(uint64_t size) {
    return std::string(size % 2, '\0');
}

}  // namespace bitrender
