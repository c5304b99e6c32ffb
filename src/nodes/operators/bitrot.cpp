#include <bitrender/bit_stream.hpp>
#include "dsp/bits/chance.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    return per_bit_stream(
        setup, 1,
        [mode = setup.choice<Rot>("mode"), id = setup.control("chance"), has_noise = setup.given("noise"),
         seed = Random{setup.seed()}, source = std::optional<ChanceBits>{}](const BitRun& run) mutable {
            const Control<double> chance = run.channel.real(id);
            if (has_noise) {
                const std::span<const double> noise = run.channel.pcm(1);
                generate_bits(run.output, run.count, [&](size_t i) {
                    return noise[i / run.bits_per_sample] < chance[i / run.bits_per_sample];
                });
            } else {
                if (!source) source.emplace(seed.fork(run.channel.index));
                source->draw(chance, run.bits_per_sample, run.count, run.output);
            }
            std::ranges::transform(
                run.inputs[0], run.output, run.output.begin(),
                [how = mode](uint64_t bits, uint64_t chosen) { return rot(bits, chosen, how); });
        });
}

}  // namespace

NodeType bitrot_node() {
    return {"bitrot",
            Family::operation,
            "Corrupt bits at random, in a bit stream, in words or in PCM samples",
            {param::in({Kind::bits, Kind::word, Kind::pcm}, "the signal"),
             param::choice("mode", "flip low high", "whether a chosen bit is inverted, set low or set high"),
             param::real("chance", 0.001, {0, 1}, "", "the probability that each bit is chosen").moving(),
             param::input("noise", {Kind::pcm},
                          "a signal to use instead of random numbers: a sample is corrupted where this is "
                          "below \"chance\""),
             pcm_width()},
            plan};
}

}  // namespace bitrender
