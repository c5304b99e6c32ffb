#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

/// Dither reads the input up to one of its samples late. On average that draws a line from each sample to the
/// next, which softens the images of the steps while every output is still one of the inputs.
bool takes_earlier(const Random& random, Position position, double dither, double way_through) {
    return dither * random.uniform(position) > way_through;
}

Plan plan_lanes(const Setup& setup) {
    if (setup.signal().kind != Kind::bits) setup.refuse_unused({"width"}, "except on bits");
    const unsigned width = setup.whole("width");
    return per_channel(
        setup.signal(Kind::word, width), [width, seed = Random{setup.seed()}, dither = setup.real("dither"),
                                          earlier = false](const Channel& channel) mutable {
            const Random random = seed.fork(channel.index);
            for (size_t i = 0; i < channel.count; ++i) {
                const bool bit = get_bit(channel.words(), i);
                uint64_t word = bit ? ones(width) : 0;
                if (dither > 0 && bit != earlier) {
                    for (unsigned lane = 0; lane < width; ++lane) {
                        const bool lags = takes_earlier(random, (channel.position + i) * width + lane, dither,
                                                        (lane + 0.5) / width);
                        word ^= static_cast<uint64_t>(lags) << (width - 1 - lane);
                    }
                }
                channel.words_out()[i] = word;
                earlier = bit;
            }
        });
}

Plan plan_frames(const Setup& setup, const SignalFormat& output) {
    setup.refuse_unused({"dither"}, "on frames");
    const Rate from = setup.signal().rate;
    Plan result = per_block(output, [from, to = output.rate, carried = Buffer{output}](
                                        const Block& block, Buffer& frames) mutable {
        const Position first = rescale_up(block.position, from, to);
        const size_t count = rescale_up(block.position + block.count, from, to) - first;
        for (size_t i = 0; i < block.inputs[0].frame_count(); ++i) {
            const Frame frame = block.inputs[0].frame(i);
            const double length = frame.length * static_cast<double>(to) / static_cast<double>(from);
            std::ranges::copy(
                frame.values,
                carried.add_frame(rescale_up(block.position + frame.tick, from, to) - first, length).begin());
        }
        // A frame may fall on the first tick of the next block.
        carried.resize(count + 1);
        frames.append(carried, 0, count);
        Buffer rest = carried;
        carried.clear();
        carried.append(rest, count, 1);
    });
    result.pace = Plan::Pace::own;
    return result;
}

Plan plan(const Setup& setup) {
    require_at_most_one(setup, {"rate", "oversample", "width"});
    if (setup.given("width")) return plan_lanes(setup);
    const Rate from = setup.signal().rate;
    SignalFormat output = setup.signal();
    output.rate = setup.given("oversample") ? from * setup.whole("oversample")
                                            : whole_or(setup, "rate", setup.graph_rate());
    if (output.kind == Kind::frames) return plan_frames(setup, output);

    return per_channel_at_own_pace(
        output, 0,
        [from, output, seed = Random{setup.seed()}, dither = setup.real("dither"), last = uint64_t{0}](
            const Channel& channel, Buffer& held) mutable {
            const Random random = seed.fork(channel.index);
            const Position first = rescale_up(channel.position, from, output.rate);
            held.resize(rescale_up(channel.position + channel.count, from, output.rate) - first);
            const auto input = [&](size_t i) -> uint64_t {
                if (output.kind == Kind::pcm) return std::bit_cast<uint64_t>(channel.pcm()[i]);
                return output.kind == Kind::word ? channel.words()[i] : get_bit(channel.words(), i);
            };
            HoldClock clock{first, output.rate, from};
            for (size_t i = 0; i < held.size(); ++i, clock.step()) {
                const size_t index = clock.index() - channel.position;
                const bool lags = dither > 0 && takes_earlier(random, first + i, dither, clock.way_through());
                const uint64_t sample = lags && index == 0 ? last : input(index - static_cast<size_t>(lags));
                if (output.kind == Kind::pcm) held.pcm(0)[i] = std::bit_cast<double>(sample);
                if (output.kind == Kind::word) held.words(0)[i] = sample;
                if (output.kind == Kind::bits) held.words(0)[i / 64] |= sample << i % 64;
            }
            last = input(channel.count - 1);
        });
}

}  // namespace

NodeType hold_node() {
    return {"hold",
            Family::converter,
            "Change the rate by repeating or dropping samples, or spread each bit over a word",
            {param::in({Kind::pcm, Kind::bits, Kind::word, Kind::frames}, "any signal"),
             param::rate("rate", "the output rate; by default the graph's"),
             param::whole("oversample", {}, {1, limits::rate_ratio}, "",
                          "how many times to repeat each sample, instead of \"rate\""),
             param::whole("width", {}, word_widths, "bits",
                          "turn each bit into a word of this many copies of it, at the same rate"),
             param::real("dither", 0, {0, 1}, "samples",
                         "the longest random delay of each step, which blurs its edge")
                 .switched(1)},
            plan};
}

}  // namespace bitrender
