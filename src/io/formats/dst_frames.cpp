#include "io/formats/dst_frames.hpp"

#include <algorithm>
#include <bit>

#include "base/thread_pool.hpp"
#include "io/file/crc.hpp"
#include "io/formats/dst.hpp"

namespace bitrender::dst {

size_t frames_per_batch(size_t sound_bytes) {
    // Whole groups where they fit. A batch is held several times over on its way to the engine.
    const size_t fitting =
        std::clamp((1 << 19) / sound_bytes, frames_side_by_side / 2, 4 * frames_side_by_side);
    return std::bit_floor(fitting);
}

std::optional<size_t> decode_frames(std::span<const CodedFrame> frames, size_t channels,
                                    std::span<char> sound, ThreadPool* threads) {
    constexpr char idle_pattern = 0x69;
    if (frames.empty()) return {};
    const size_t size = sound.size() / frames.size();
    std::vector<Frame> all;
    for (const CodedFrame& frame : frames)
        all.push_back({.bytes = frame.bytes, .sound = sound.subspan(all.size() * size, size)});
    const size_t groups = (all.size() + frames_side_by_side - 1) / frames_side_by_side;
    ThreadPool alone{1};
    (threads ? *threads : alone).for_each(groups, [&](size_t group) {
        const size_t first = group * frames_side_by_side;
        const size_t end = std::min(first + frames_side_by_side, all.size());
        decode_side_by_side({&all[first], end - first}, channels);
        for (size_t i = first; i < end; ++i) {
            Frame& frame = all[i];
            const std::optional<uint32_t> crc = frames[i].crc;
            if (crc && *crc != crc32_of<crc_polynomial>({frame.sound.data(), size})) frame.is_damaged = true;
            if (frame.is_damaged) std::ranges::fill(frame.sound, idle_pattern);
        }
    });
    const auto first = std::ranges::find(all, true, &Frame::is_damaged);
    if (first == all.end()) return {};
    return first - all.begin();
}

}  // namespace bitrender::dst
