#include "nodes/common/basics.hpp"
#include "signal/queue.hpp"

namespace bitrender {
namespace {

SignalFormat frames_of(const Setup& setup, size_t cells, size_t period) {
    SignalFormat output = setup.signal(Kind::frames);
    output.frames = {
        .cells = cells,
        .states = 2,
        .highest_rate = std::max(1.0, static_cast<double>(output.rate) / static_cast<double>(period))};
    return output;
}

/// A frame lies at the time of its first bit, as a word of "pack" does.
Plan plan_bits(const Setup& setup) {
    const SignalFormat input = setup.signal();
    const size_t count = setup.whole("count");
    Plan result = per_block(
        frames_of(setup, count, count),
        [count, waiting = Queue{input}, bits = Buffer{input}](const Block& block, Buffer& frames) mutable {
            waiting.push(block.inputs[0]);
            frames.resize(waiting.size() / count * count);
            for (size_t tick = 0; tick < frames.size(); tick += count) {
                waiting.pop(count, bits);
                bits_to_levels(bits.words(0), frames.add_frame(tick, static_cast<double>(count)), 0);
            }
        });
    result.pace = Plan::Pace::own;
    result.latency = static_cast<double>(count - 1) / static_cast<double>(input.rate);
    result.reads_past_end = true;
    return result;
}

Plan plan_words(const Setup& setup) {
    setup.refuse_unused({"count"}, "on words, each of which is one frame");
    const unsigned width = setup.signal().width;
    return per_block(frames_of(setup, width, 1), [width](const Block& block, Buffer& frames) {
        for (size_t tick = 0; tick < block.count; ++tick) {
            const uint64_t bits = mirror(block.inputs[0].words(0)[tick], width);
            bits_to_levels({&bits, 1}, frames.add_frame(tick, 1), 0);
        }
    });
}

Plan plan(const Setup& setup) {
    if (setup.signal().channels > 1)
        setup.refuse("in", fmt::format(R"(it has {} channels, but frames have one; pick one with "channels")",
                                       setup.signal().channels));
    return setup.signal().kind == Kind::bits ? plan_bits(setup) : plan_words(setup);
}

}  // namespace

NodeType cells_node() {
    return {"cells",
            Family::converter,
            "Turn bits or words into frames: each run of bits, the earliest first, or each word, its highest "
            "bit first",
            {param::in({Kind::bits, Kind::word}, "one channel of bits or words"),
             param::whole("count", 32, {1, limits::cells}, "bits",
                          "how many bits of a bit stream make one frame")},
            plan};
}

}  // namespace bitrender
