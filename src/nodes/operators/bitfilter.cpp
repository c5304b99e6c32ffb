#include <bitrender/bit_stream.hpp>
#include "dsp/bits/one_bit_filter.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

enum class Mode { low_pass, high_pass };

struct BitFilterKernel {
    bool is_high_pass;
    ControlId limit, gain, coef;
    OneBitFilter filter;

    template <class Input>
    void run(const Channel& channel, size_t group, BitSpan output, Input input_at) {
        const Control<double> limits = channel.real(limit);
        const Control<double> gains = channel.real(gain);
        const Control<double> coefs = channel.real(coef);
        generate_bits(output, channel.count * group, [&](size_t i) {
            const size_t sample = group == 1 ? i : i / group;
            const OneBitFilter::Settings settings{limits[sample], gains[sample], coefs[sample]};
            return is_high_pass ? filter.high_pass(input_at(i), settings)
                                : filter.low_pass(input_at(i), settings);
        });
    }
};

Plan plan(const Setup& setup) {
    BitFilterKernel kernel{.is_high_pass = setup.choice<Mode>("mode") == Mode::high_pass,
                           .limit = setup.control("limit"),
                           .gain = setup.control("gain"),
                           .coef = setup.control("coef")};
    if (setup.signal().kind == Kind::pcm) {
        return per_channel(setup.signal(Kind::bits), [kernel](const Channel& channel) mutable {
            kernel.run(channel, 1, channel.words_out(),
                       [samples = channel.pcm()](size_t i) { return samples[i]; });
        });
    }
    return per_bit_stream(setup, 1, [kernel](const BitRun& run) mutable {
        kernel.run(run.channel, run.bits_per_sample, run.output,
                   [bits = run.inputs[0]](size_t i) { return get_bit(bits, i) ? 1.0 : -1.0; });
    });
}

}  // namespace

NodeType bitfilter_node() {
    return {"bitfilter",
            Family::operation,
            "A first-order filter whose output is one bit, even from PCM",
            {param::in({Kind::bits, Kind::word, Kind::pcm}, "the signal"),
             param::choice("mode", "lowpass highpass", "the response: the BitDSP library's lp1bit or hp1bit"),
             param::real("coef", 0.1, {0, 1}, "",
                         "the filter coefficient: about 2 pi times the cut-off, divided by the rate")
                 .moving(),
             param::real("limit", 4, {0, 1e9}, "", "the level at which the integrators clip").moving(),
             param::real("gain", 1, {0, 1e9}, "", "the feedback gain of the modulators").moving()},
            plan};
}

}  // namespace bitrender
