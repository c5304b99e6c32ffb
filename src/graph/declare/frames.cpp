#include <bitrender/frames.hpp>

namespace bitrender {

Plan per_frame(const SignalFormat& output,
               std::function<void(const Block&, const Frame&, std::span<double>)> kernel) {
    return per_block(output, [kernel = std::move(kernel)](const Block& block, Buffer& frames) {
        for (size_t i = 0; i < block.inputs[0].frame_count(); ++i) {
            const Frame frame = block.inputs[0].frame(i);
            kernel(block, frame, frames.add_frame(frame.tick, frame.length));
        }
    });
}

}  // namespace bitrender
