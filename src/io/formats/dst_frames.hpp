// Decodes the DST frames of a DSDIFF file or an SACD, several at once, since they do not depend on each
// other.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace bitrender {

class ThreadPool;

namespace dst {

struct CodedFrame {
    std::string bytes;  ///< empty for a frame that is lost
    std::optional<uint32_t> crc;
};

/// How many frames of this many decoded bytes are worth taking at once.
size_t frames_per_batch(size_t sound_bytes);

/// Fills `sound` in the layout of DSDIFF, with the idle pattern for any damaged frame. Returns the first of
/// those.
std::optional<size_t> decode_frames(std::span<const CodedFrame> frames, size_t channels,
                                    std::span<char> sound, ThreadPool* threads);

}  // namespace dst
}  // namespace bitrender
