#include "dsp/bits/bit_operators.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/mixing.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/word_packing.hpp"

namespace bitrender {
namespace {

class Matrix {
public:
    Matrix(const Setup& setup, std::vector<ChannelSource> sources, size_t outputs)
        : sources_{std::move(sources)},
          routes_{controls_of(setup, "routes")},
          cells_input_{setup.inputs().size() - 1},
          width_{setup.signal().width},
          full_scale_{setup.inputs().back().frames.full_scale},
          held_(outputs * sources_.size()),
          adders_(held_.size()) {}

    void operator()(const Block& block, Buffer& output) {
        block.for_each_channel(output.channels(), [&](size_t channel) {
            if (output.kind() == Kind::pcm) return add(block, channel, output.pcm(channel));
            const size_t group = std::max(width_, 1U);
            std::vector<uint64_t> merged(words_for(block.count * group));
            merge(block, channel, group, merged);
            if (width_ > 0) return pack_words(merged, width_, output.words(channel));
            std::ranges::copy(merged, output.words(channel).begin());
        });
    }

private:
    /// Calls span(first, end, gain) for the stretches of the block, in order.
    template <class Span>
    void follow_route(const Block& block, size_t route, Span span) {
        if (!routes_.empty()) return span(0, block.count, block.real(routes_[route]));
        const Buffer& cells = block.inputs[cells_input_];
        size_t first = 0;
        for (size_t i = 0; i < cells.frame_count(); ++i) {
            span(first, cells.frame(i).tick, held_[route]);
            first = cells.frame(i).tick;
            held_[route] = cells.frame(i).values[route] / full_scale_;
        }
        span(first, block.count, held_[route]);
    }

    void add(const Block& block, size_t channel, std::span<double> sum) {
        for (size_t i = 0; i < sources_.size(); ++i) {
            const std::span<const double> input = block.inputs[sources_[i].input].pcm(sources_[i].channel);
            follow_route(block, channel * sources_.size() + i,
                         [&](size_t first, size_t end, Control<double> gain) {
                             add_scaled(input.subspan(first, end - first), gain, sum.subspan(first));
                         });
        }
    }

    /// Streams that meet are merged one after another. Where none is on, the output idles.
    void merge(const Block& block, size_t channel, size_t group, BitSpan merged) {
        const size_t count = block.count * group;
        std::vector<uint64_t> is_on(merged.size());
        std::vector<uint64_t> is_taken(merged.size());
        std::vector<uint64_t> unpacked(width_ > 0 ? merged.size() : 0);
        std::ranges::fill(merged, std::rotr(idle_pattern, static_cast<int>(block.position * group % 8)));
        for (size_t i = 0; i < sources_.size(); ++i) {
            const size_t route = channel * sources_.size() + i;
            follow_route(block, route, [&](size_t first, size_t end, Control<double> gain) {
                if (gain.moves())
                    return generate_bits(is_on, count, [&](size_t bit) {
                        return gain[group == 1 ? bit : bit / group] >= 0.5;
                    });
                for (size_t bit = first * group; bit < end * group; bit += 64)
                    write_bits(is_on, bit, std::min<size_t>(64, end * group - bit),
                               gain[0] >= 0.5 ? ones(64) : 0);
            });
            ConstBitSpan input = block.inputs[sources_[i].input].words(sources_[i].channel);
            if (width_ > 0) {
                unpack_words(input, width_, unpacked);
                input = unpacked;
            }
            for (size_t word = 0; word < merged.size(); ++word) {
                const uint64_t meets = is_on[word] & is_taken[word];
                const uint64_t alone = is_on[word] & ~is_taken[word];
                merged[word] = (adders_[route](merged[word], input[word], meets) & meets) |
                               (input[word] & alone) | (merged[word] & ~is_on[word]);
                is_taken[word] |= is_on[word];
            }
        }
    }

    std::vector<ChannelSource> sources_;
    std::vector<ControlId> routes_;
    size_t cells_input_;
    unsigned width_;
    double full_scale_;
    std::vector<double> held_;
    std::vector<BitAdder> adders_;
};

Plan plan(const Setup& setup) {
    require_at_most_one(setup, {"routes", "cells"});
    if (!setup.given("routes") && !setup.given("cells"))
        setup.refuse("routes", R"(give "routes", such as [[1, 0], [0, 1]], or "cells")");
    std::vector<ChannelSource> sources =
        channels_of(std::span{setup.inputs()}.first(setup.data("in").list().size()));
    const size_t columns = sources.size();
    for (const Value& row : setup.data("routes").list()) {
        if (row.list().size() != columns)
            setup.refuse("routes",
                         fmt::format("a row has {}, but there are {}; give one for each",
                                     counted(row.list().size(), "value"), counted(columns, "input channel")));
    }
    const size_t cells = setup.inputs().back().frames.cells;
    if (cells % columns != 0)
        setup.refuse("cells", fmt::format("{} cells do not make whole rows of {}", cells, columns));
    SignalFormat output = setup.signal();
    output.channels = setup.data("routes").list().size() + cells / columns;
    return per_block(output, Matrix{setup, std::move(sources), output.channels});
}

}  // namespace

NodeType matrix_node() {
    return {.name = "matrix",
            .family = Family::operation,
            .summary =
                "Route input channels to output channels: PCM is mixed; bits and words are switched on by "
                "gains of 0.5 or more, and merged by one-bit adders",
            .params = {param::in({Kind::pcm, Kind::bits, Kind::word},
                                 "signals of one kind, whose channels are taken one after another")
                           .list(),
                       param::real("routes", {}, any_gain, "",
                                   "one row per output channel, with one gain per input channel")
                           .moving()
                           .grid(),
                       param::input(
                           "cells", {Kind::frames},
                           "an automaton whose cells give the gains, row by row, instead of \"routes\"")},
            .plan = plan,
            .any_channels = true};
}

}  // namespace bitrender
