#include <bitrender/bit_stream.hpp>
#include "nodes/common/basics.hpp"

#include "dsp/bits/fixed_point.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/param_values.hpp"
#include "nodes/common/word_packing.hpp"

namespace bitrender {

constexpr Range pcm_widths{2, 32};

Param pcm_width() {
    return param::whole("width", 24, pcm_widths, "bits",
                        "the word length at which PCM is processed, in two's complement");
}

unsigned bits_per_sample(const Setup& setup) {
    const SignalFormat signal = setup.signal();
    if (signal.kind == Kind::frames)
        setup.refuse("", "it works on bits, words or PCM, not on frames; put \"pack\" before it");
    if (signal.kind == Kind::pcm) return setup.whole_in("width", setup.data("width"), pcm_widths);
    const unsigned own = signal.kind == Kind::word ? signal.width : 1;
    if (setup.setting().spec.has("width") && whole_or(setup, "width", own) != own) {
        setup.refuse("width", fmt::format("this is for PCM; the input has its own width of {}, so remove it",
                                          counted(own, "bit")));
    }
    return own;
}

Plan per_bit_stream(const Setup& setup, size_t inputs, std::function<void(const BitRun&)> kernel) {
    const Kind kind = setup.signal().kind;
    const unsigned width = bits_per_sample(setup);
    for (size_t i = 0; i < inputs; ++i) {
        const SignalFormat& input = setup.inputs().at(i);
        if (input.kind != kind || input.width != setup.signal().width)
            setup.refuse("", "its inputs must be of one kind and width; convert one of them");
    }
    using Words = std::vector<uint64_t>;
    return per_channel(
        setup.signal(),
        [=, kernel = std::move(kernel), views = std::vector<ConstBitSpan>(inputs),
         streams = std::vector<Words>(inputs + 1), words = Words{}](const Channel& channel) mutable {
            if (kind == Kind::bits) {
                for (size_t i = 0; i < inputs; ++i) views[i] = channel.words(i);
                return kernel({channel, views, channel.words_out(), channel.count, 1});
            }
            const FixedPoint code{std::min(width, 32U)};
            words.resize(channel.count);
            for (Words& stream : streams) stream.resize(words_for(channel.count * width));
            for (size_t i = 0; i < inputs; ++i) {
                if (kind == Kind::pcm)
                    std::ranges::transform(channel.pcm(i), words.begin(),
                                           [&](double sample) { return code.encode(sample); });
                unpack_words(kind == Kind::pcm ? words : channel.words(i), width, streams[i]);
                views[i] = streams[i];
            }
            kernel({channel, views, streams.back(), channel.count * width, width});
            pack_words(streams.back(), width, kind == Kind::pcm ? words : channel.words_out());
            if (kind == Kind::pcm)
                std::ranges::transform(words, channel.pcm_out().begin(),
                                       [&](uint64_t word) { return code.decode(word); });
        });
}

}  // namespace bitrender
