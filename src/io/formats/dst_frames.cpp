#include "io/formats/dst_frames.hpp"

#include <algorithm>

#include "base/thread_pool.hpp"
#include "io/file/crc.hpp"
#include "io/formats/dst.hpp"

namespace bitrender::dst {

size_t frames_per_batch(size_t sound_bytes) {
    return std::max<size_t>(2, (1 << 18) / sound_bytes);
}

std::optional<size_t> decode_frames(std::span<const CodedFrame> frames, size_t channels,
                                    std::span<char> sound, ThreadPool* threads) {
    constexpr char idle_pattern = 0x69;
    if (frames.empty()) return {};
    const size_t size = sound.size() / frames.size();
    std::vector<char> is_damaged(frames.size());
    ThreadPool alone{1};
    (threads ? *threads : alone).for_each(frames.size(), [&](size_t i) {
        const std::span<char> own = sound.subspan(i * size, size);
        const CodedFrame& frame = frames[i];
        if (decode_frame(frame.bytes, channels, own) &&
            (!frame.crc || *frame.crc == crc32_of<crc_polynomial>({own.data(), size})))
            return;
        is_damaged[i] = 1;
        std::ranges::fill(own, idle_pattern);
    });
    const auto first = std::ranges::find(is_damaged, 1);
    if (first == is_damaged.end()) return {};
    return first - is_damaged.begin();
}

}  // namespace bitrender::dst
