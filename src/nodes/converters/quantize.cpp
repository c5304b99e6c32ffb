#include "dsp/bits/fixed_point.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const unsigned width = setup.whole("width");
    if (setup.flag("unipolar") && setup.flag("signed")) setup.refuse_unused({"signed"}, "on unipolar input");
    return per_channel(
        setup.signal(Kind::word, width),
        [width, seed = Random{setup.seed()}, is_unipolar = setup.flag("unipolar"),
         is_signed = setup.flag("signed"),
         dither = setup.flag("dither") ? 1.0 : 0.0](const Channel& channel) {
            const Random random = seed.fork(channel.index);
            const FixedPoint code{width};
            const auto top = static_cast<double>(ones(width));
            for (size_t i = 0; i < channel.count; ++i) {
                const double x = is_unipolar ? channel.pcm()[i] * top * code.step() - 1 : channel.pcm()[i];
                const uint64_t word =
                    code.encode(x + dither * code.step() * random.triangular(channel.position + i));
                channel.words_out()[i] = (word ^ (is_signed ? 0 : code.sign_bit())) & ones(width);
            }
        });
}

}  // namespace

NodeType quantize_node() {
    return {
        "quantize",
        Family::converter,
        "Convert each PCM sample to a word: -1 becomes 0, and values past the largest word clip",
        {param::in({Kind::pcm}, "the sound"), param::whole("width", 16, {1, 48}, "bits", "the word length"),
         param::flag("signed", false, "output two's complement, as in a sound file"),
         param::flag("unipolar", false, "the input runs from 0 to 1, as \"bitdac\" gives it"),
         param::flag("dither", false, "add seeded TPDF dither")},
        plan};
}

}  // namespace bitrender
