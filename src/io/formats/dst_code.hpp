// The arithmetic code of a DST frame, while it is being read.
#pragma once

#include <bit>
#include <cstring>

#include "io/formats/dst.hpp"
#include "io/formats/dst_header.hpp"

namespace bitrender::dst {

struct Code {
    static constexpr uint32_t whole_range = 4095;

    Frame* frame;
    FrameHeader header;
    uint32_t first_value;  ///< below the whole range
    size_t position;       ///< in bits from the frame's start, as of the last refill
    size_t next_cut = 0;   ///< the byte of sound at which a filter or a table changes

    /// A window is the next 31 bits and then a 1. As bits are shifted out, that mark counts them.
    uint32_t refilled(uint32_t window) {
        position += std::countr_zero(window);
        const std::string_view bytes = frame->bytes;
        const size_t first = position / 8;
        uint64_t ahead = 0;  // past the end, bits are zeros
        if (first + sizeof ahead <= bytes.size()) {
            std::memcpy(&ahead, &bytes[first], sizeof ahead);
        } else if (first < bytes.size()) {
            std::memcpy(&ahead, &bytes[first], bytes.size() - first);
        }
        return static_cast<uint32_t>(__builtin_bswap64(ahead) << position % 8 >> 32) | 1;
    }

    bool has_unread_bytes() const { return position + 8 <= 8 * frame->bytes.size(); }
};

}  // namespace bitrender::dst
