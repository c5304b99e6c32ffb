#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"
#include "nodes/common/word_packing.hpp"
#include "signal/queue.hpp"

namespace bitrender {
namespace {

Plan plan_bits(const Setup& setup) {
    setup.refuse_unused({"offset"}, "on bits");
    const unsigned width = whole_or(setup, "width", 32);
    const SignalFormat input = setup.signal();
    if (input.rate % width != 0) {
        setup.refuse(
            "width",
            fmt::format("{} Hz does not divide by {}, and rates are whole; use {} Hz or another width",
                        input.rate, width, (input.rate / width + 1) * width));
    }
    const SignalFormat output{Kind::word, input.rate / width, input.channels, width};
    Plan result = per_block(output, [width, waiting = Queue{input}, bits = Buffer{input}](
                                        const Block& block, Buffer& words) mutable {
        waiting.push(block.inputs[0]);
        words.resize(waiting.size() / width);
        waiting.pop(words.size() * width, bits);
        for (size_t channel = 0; channel < words.channels(); ++channel)
            pack_words(bits.words(channel), width, words.words(channel));
    });
    result.pace = Plan::Pace::own;
    result.latency = (width - 1.0) / static_cast<double>(input.rate);
    result.reads_past_end = true;
    return result;
}

Plan plan_cells(const Setup& setup) {
    const SignalFormat input = setup.signal();
    const size_t offset = setup.whole("offset");
    const size_t cells = input.frames.cells - std::min(offset, input.frames.cells);
    const size_t width = whole_or(setup, "width", cells);
    if (width == 0 || width > std::min<size_t>(cells, 64)) {
        setup.refuse(
            "width",
            fmt::format(
                R"(the row has {} from the offset on, and a word has 1 to 64 bits; choose a part with "width" and "offset")",
                counted(cells, "cell")));
    }
    const SignalFormat output{Kind::word, setup.graph_rate(), 1, static_cast<unsigned>(width)};
    return per_channel_at_own_pace(
        output, 0, [=, word = uint64_t{0}](const Channel& channel, Buffer& words) mutable {
            const Buffer& frames = channel.block.inputs[0];
            const auto place_of = [&](size_t tick) {
                return rescale_up(channel.position + tick, input.rate, output.rate) -
                       rescale_up(channel.position, input.rate, output.rate);
            };
            const auto hold_until = [&](size_t tick) {
                const size_t first = words.size();
                words.resize(place_of(tick));
                std::ranges::fill(words.words(0).subspan(first), word);
            };
            for (size_t i = 0; i < frames.frame_count(); ++i) {
                hold_until(frames.frame(i).tick);
                word = 0;
                const std::span<const double> row = frames.frame(i).values.subspan(offset, width);
                for (const double cell : row) word = word << 1 | (cell > 0 ? 1 : 0);
            }
            hold_until(channel.count);
        });
}

}  // namespace

NodeType pack_node() {
    return {"pack",
            Family::converter,
            "Pack bits into words, the earliest bit highest; or pack the latest row of cells into a word at "
            "the graph's rate, cell 0 highest",
            {param::in({Kind::bits, Kind::frames}, "a bit stream, or cells; a cell above 0 is a high bit"),
             param::whole("width", {}, word_widths, "bits",
                          "the word length; by default 32 for a bit stream, or the number of cells"),
             param::whole("offset", 0, {0, limits::cells}, "cells",
                          "how many cells to skip at the start of the row")},
            [](const Setup& setup) {
                return setup.signal().kind == Kind::bits ? plan_bits(setup) : plan_cells(setup);
            }};
}

}  // namespace bitrender
