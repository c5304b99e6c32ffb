#include "dsp/resample/decimator.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/rate_changer.hpp"

namespace bitrender {
namespace {

RateChanger decimator_for(const Decimator::Spec& spec) {
    return [decimator = Decimator{spec}, samples = std::vector<double>{}](
               const Block& block, size_t channel, size_t first, size_t count) mutable {
        samples.clear();
        if (block.past_end) {
            decimator.flush(count, samples);
        } else {
            decimator.process(block.inputs[0].words(channel).subspan(first / 64), count, samples);
        }
        return std::span<const double>{samples};
    };
}

Plan plan(const Setup& setup) {
    const Rate bit_rate = setup.signal().rate;
    SignalFormat output = setup.signal(Kind::pcm);
    output.rate = whole_or(setup, "rate", setup.graph_rate());
    setup.require_rate(output.rate);
    // With no change of rate there is nothing to alias, and the bits are already the sound.
    if (output.rate == bit_rate && !setup.given("cutoff") && bit_rate < dsd64_rate) {
        return per_channel(
            output, [](const Channel& channel) { bits_to_levels(channel.words(), channel.pcm_out()); });
    }
    const Decimator::Spec spec{
        bit_rate, output.rate,
        setup.given("cutoff") ? setup.real("cutoff") : Decimator::default_cutoff(bit_rate)};
    const double lowest = static_cast<double>(std::min(bit_rate, output.rate)) / 256;
    if (setup.given("cutoff") && spec.cutoff < lowest) {
        setup.refuse(
            "cutoff",
            fmt::format("at this rate the cutoff can go down to {:.0f} Hz; raise it, or lower the rate",
                        lowest + 1));
    }
    constexpr size_t pieces = 3;
    return change_rate(output, spec.latency(), pieces, [spec] { return decimator_for(spec); });
}

}  // namespace

NodeType decimate_node() {
    return {"decimate",
            Family::converter,
            "Convert bits to PCM through a linear-phase low-pass; 100 % modulation is 1.0",
            {param::in({Kind::bits}, "the bit stream"),
             param::rate("rate", "the PCM sample rate; by default the graph's"),
             param::real("cutoff", {}, {1, 1e7}, "Hz",
                         "the frequency at which the response is 6 dB down; by default 30 kHz up to DSD64, "
                         "50 kHz for DSD128 and 80 kHz beyond")},
            plan};
}

}  // namespace bitrender
