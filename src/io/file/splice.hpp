#pragma once

#include "io/file/output_file.hpp"

namespace bitrender {

/// Puts `bytes` in place of the first `old_size` bytes of a seekable file, and moves the rest back if they
/// are more. They must not be fewer.
inline void replace_start(OutputFile& file, uint64_t old_size, std::string_view bytes) {
    constexpr uint64_t piece_bytes = 1 << 20;
    const uint64_t distance = bytes.size() - old_size;
    uint64_t end = distance > 0 ? file.size() : old_size;
    while (end > old_size) {
        const size_t count = std::min(end - old_size, piece_bytes);
        end -= count;
        file.write_at(end + distance, file.read_at(end, count));
    }
    file.write_at(0, bytes);
}

}  // namespace bitrender
