#include "nodes/common/basics.hpp"
#include "signal/queue.hpp"

namespace bitrender {
namespace {

/// An oscillator bank sounds at the rate of its frames' clock, so a slow input is put on the graph's.
class FrameClock {
public:
    FrameClock(const Setup& setup, size_t period)
        : input_rate_{setup.signal().rate},
          rate_{std::max(input_rate_, setup.graph_rate())},
          period_{period} {}

    SignalFormat format(size_t cells) const {
        return {.kind = Kind::frames,
                .rate = rate_,
                .channels = 1,
                .frames = {.cells = cells,
                           .states = 2,
                           .highest_rate = std::max(
                               1.0, static_cast<double>(input_rate_) / static_cast<double>(period_))}};
    }

    /// Appends the next `count` frames, and lets `fill` set the cells of each.
    template <class Fill>
    void add_frames(size_t count, Buffer& frames, const Fill& fill) {
        const Position start = tick_of(made_);
        frames.resize(tick_of(made_ + count) - start);
        const double ticks_per_frame =
            static_cast<double>(period_ * rate_) / static_cast<double>(input_rate_);
        for (size_t i = 0; i < count; ++i)
            fill(i, frames.add_frame(tick_of(made_ + i) - start, ticks_per_frame));
        made_ += count;
    }

private:
    Position tick_of(uint64_t frame) const { return rescale_up(frame * period_, input_rate_, rate_); }

    Rate input_rate_, rate_;
    size_t period_;
    uint64_t made_ = 0;
};

/// A frame lies at the time of its first bit, as a word of "pack" does.
Plan plan_bits(const Setup& setup) {
    const SignalFormat input = setup.signal();
    const size_t count = setup.whole("count");
    FrameClock clock{setup, count};
    Plan result = per_block(clock.format(count), [count, clock, waiting = Queue{input}, bits = Buffer{input}](
                                                     const Block& block, Buffer& frames) mutable {
        waiting.push(block.inputs[0]);
        clock.add_frames(waiting.size() / count, frames, [&](size_t, std::span<double> cells) {
            waiting.pop(count, bits);
            bits_to_levels(bits.words(0), cells, 0);
        });
    });
    result.pace = Plan::Pace::own;
    result.latency = static_cast<double>(count - 1) / static_cast<double>(input.rate);
    result.reads_past_end = true;
    return result;
}

Plan plan_words(const Setup& setup) {
    setup.refuse_unused({"count"}, "on words, each of which is one frame");
    const unsigned width = setup.signal().width;
    FrameClock clock{setup, 1};
    Plan result = per_block(clock.format(width), [width, clock](const Block& block, Buffer& frames) mutable {
        clock.add_frames(block.count, frames, [&](size_t i, std::span<double> cells) {
            const uint64_t bits = mirror(block.inputs[0].words(0)[i], width);
            bits_to_levels({&bits, 1}, cells, 0);
        });
    });
    result.pace = Plan::Pace::own;
    result.reads_past_end = true;
    return result;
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
