#pragma once

#include "io/bytes.hpp"

namespace bitrender {

/// The head of a page of an Ogg file.
struct OggPage {
    static constexpr size_t fixed_bytes = 27;
    static constexpr size_t longest_head = fixed_bytes + 255;

    explicit OggPage(std::string_view head)
        : is_valid{head.starts_with("OggS")},
          begins_stream{(byte_at(head, 5) & 2) != 0},
          ends_stream{(byte_at(head, 5) & 4) != 0} {
        for (size_t i = 0; i < byte_at(head, fixed_bytes - 1); ++i)
            size += 1 + byte_at(head, fixed_bytes + i);
    }

    bool is_valid, begins_stream, ends_stream;
    size_t size = fixed_bytes;  ///< of the whole page
};

}  // namespace bitrender
