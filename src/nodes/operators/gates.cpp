// and, or, xor and not: one node each for bits, words and PCM.
#include <bitrender/bit_stream.hpp>
#include "dsp/bits/fixed_point.hpp"
#include "dsp/bits/word_logic.hpp"
#include "nodes/common/antialias_param.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

using Word = uint64_t;

/// Folds the inputs from the left. A single input is inverted.
class GateKernel {
public:
    GateKernel(const Setup& setup, WordLogic logic)
        : logic_{logic},
          kind_{setup.signal().kind},
          width_{bits_per_sample(setup)},
          inputs_{setup.inputs().size()},
          mask_{setup.control("mask")},
          has_mask_{setup.given("mask")} {
        require_within_width(setup, "mask", width_);
        if (inputs_ > 1 && kind_ != Kind::pcm) setup.refuse_unused({"keep_sign"}, "except on PCM");
        keeps_sign_ = inputs_ > 1 && setup.flag("keep_sign");
    }

    void operator()(const Channel& channel) {
        const Control<Word> mask = has_mask_ ? channel.whole(mask_) : ones(64);
        if (kind_ == Kind::pcm) return run_pcm(channel, mask);
        const std::span<Word> result = channel.words_out();
        fold(channel.words(0), result, [&](size_t input) { return channel.words(input); });
        if (kind_ == Kind::word) return keep_masked(channel.words(0), mask, ones(width_), result);
        if (!has_mask_) return;
        other_.resize(result.size());
        generate_bits(other_, channel.count, [&](size_t i) { return (mask[i] & 1) != 0; });
        keep_masked(channel.words(0), Control<Word>{other_.data()}, ones(64), result);
    }

private:
    template <class Input>
    void fold(std::span<const Word> first, std::span<Word> result, Input input) const {
        if (inputs_ == 1) std::ranges::transform(first, result.begin(), std::bit_not{});
        for (size_t index = 1; index < inputs_; ++index)
            combine_words(logic_, index == 1 ? first : result, input(index), result);
    }

    static void keep_masked(std::span<const Word> first, Control<Word> mask, Word all,
                            std::span<Word> result) {
        for (size_t i = 0; i < result.size(); ++i)
            result[i] = first[i] ^ ((first[i] ^ result[i]) & mask[i] & all);
    }

    void run_pcm(const Channel& channel, Control<Word> mask) {
        constexpr size_t piece = 1024;
        const FixedPoint code{width_};
        for (size_t at = 0; at < channel.count; at += piece) {
            const size_t count = std::min(piece, channel.count - at);
            const auto encoded = [&](size_t input, std::vector<Word>& words) {
                words.resize(count);
                code.encode(channel.pcm(input).subspan(at, count), words.data());
                return std::span<const Word>{words};
            };
            result_.resize(count);
            fold(encoded(0, first_), result_, [&](size_t input) { return encoded(input, other_); });
            if (has_mask_) keep_masked(first_, mask.from(at), ones(64), result_);
            const std::span<double> output = channel.pcm_out().subspan(at, count);
            code.decode(result_, output.data());
            if (!keeps_sign_) continue;
            for (size_t i = 0; i < count; ++i) {
                output[i] = static_cast<int64_t>(first_[i]) < 0
                                ? -std::abs(output[i])
                                : std::min(std::abs(output[i]), 1 - code.step());
            }
        }
    }

    WordLogic logic_;
    Kind kind_;
    unsigned width_;
    size_t inputs_;
    ControlId mask_;
    bool has_mask_, keeps_sign_ = false;
    std::vector<Word> first_, other_, result_;
};

enum class Arity { unary, binary };

NodeType gate_node(WordLogic logic, const char* name, const char* summary, Arity arity = Arity::binary) {
    const bool is_unary = arity == Arity::unary;
    const Param in = param::in({Kind::pcm, Kind::bits, Kind::word},
                               is_unary ? "the signal" : "two or more signals of one kind");
    NodeType type{
        .name = name,
        .family = Family::operation,
        .summary = summary,
        .params = {is_unary ? in : Param{in}.list(2),
                   param::mask("mask", "the bits to work on; the others come from the first input").moving(),
                   pcm_width(), antialias_param()},
        .plan =
            [logic](const Setup& setup) {
                return per_channel(setup.signal(), GateKernel{setup, logic});
            },
        .follows_rate = true};
    if (!is_unary)
        type.params.push_back(param::flag("keep_sign", false,
                                          "give PCM output the first input's sign instead of the gate's sign "
                                          "bit, which undoes the octave shift"));
    return type;
}

}  // namespace

NodeType and_node() {
    return gate_node(WordLogic::bit_and, "and", "Bitwise AND of bits, words or PCM samples");
}

NodeType or_node() {
    return gate_node(WordLogic::bit_or, "or", "Bitwise OR of bits, words or PCM samples");
}

NodeType xor_node() {
    return gate_node(WordLogic::bit_xor, "xor", "Bitwise XOR of bits, words or PCM samples");
}

NodeType not_node() {
    return gate_node(WordLogic::bit_xor, "not", "Invert bits, words or PCM samples", Arity::unary);
}

}  // namespace bitrender
