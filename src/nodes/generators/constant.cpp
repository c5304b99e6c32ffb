#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const SignalFormat output = chosen_signal(setup);
    const Number number = setup.data("value").number();
    if (output.kind == Kind::word && (number.real < 0 || !number.whole))
        setup.refuse("value", "a word is a whole number from 0 up");
    if (output.kind == Kind::word) require_within_width(setup, "value", output.width);
    return per_channel(output, [output, number, id = setup.control("value")](const Channel& channel) {
        const Control<double> value = channel.real(id);
        if (output.kind == Kind::bits)
            return generate_bits(channel.words_out(), channel.count, [&](size_t i) { return value[i] > 0; });
        if (output.kind == Kind::pcm) {
            const std::span<double> samples = channel.pcm_out();
            for (size_t i = 0; i < channel.count; ++i) samples[i] = value[i];
            return;
        }
        for (size_t i = 0; i < channel.count; ++i) {
            const WideInt whole = value.moves() ? static_cast<WideInt>(value[i]) : *number.whole;
            channel.words_out()[i] = static_cast<uint64_t>(std::clamp<WideInt>(whole, 0, ones(output.width)));
        }
    });
}

}  // namespace

NodeType constant_node() {
    return {
        .name = "constant",
        .family = Family::generator,
        .summary = "A value, or a line through breakpoints, as a signal",
        .params = {param::real("value", 0, param::any_real, "",
                               "the value to output; for bits, any value above 0 is high")
                       .moving(),
                   param::choice("kind", "pcm bits word", "the kind of signal to output"),
                   param::whole("width", 32, word_widths, "bits", "the word length, if \"kind\" is \"word\""),
                   param::whole("channels", 1, channel_counts, "", "the number of channels, all identical"),
                   param::own_rate()},
        .plan = plan,
        .follows_rate = true};
}

}  // namespace bitrender
