#include "dsp/resample/decimator.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

class Decoder final : public Processor {
public:
    Decoder(const Decimator::Spec& spec, size_t channels)
        : decimators_(channels, Decimator{spec}), samples_(channels) {}

    void process(const Block& block, Buffer& output) override {
        block.for_each_channel(decimators_.size(), [&](size_t channel) {
            samples_[channel].clear();
            if (block.past_end) return decimators_[channel].flush(block.count, samples_[channel]);
            decimators_[channel].process(block.inputs[0].words(channel), block.count, samples_[channel]);
        });
        output.resize(samples_[0].size());
        for (size_t channel = 0; channel < samples_.size(); ++channel)
            std::ranges::copy(samples_[channel], output.pcm(channel).begin());
    }

private:
    std::vector<Decimator> decimators_;
    std::vector<std::vector<double>> samples_;
};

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
    return {output, [=] { return std::make_unique<Decoder>(spec, output.channels); }, Plan::Pace::own,
            spec.latency()};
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
