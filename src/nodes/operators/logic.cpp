#include "dsp/bits/fixed_point.hpp"
#include "dsp/bits/logic_program.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/antialias_param.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

/// Inputs come first, in their order, and the counter after them.
LogicProgram compile(const Setup& setup, bool& uses_counter) try {
    std::vector<std::string> names;
    for (const Value& name : setup.data("in").list()) names.push_back(lower(name.text()));
    const size_t inputs = names.size();
    std::vector<bool> is_used(inputs + 1);
    names.emplace_back("t");
    const Expression expression = Expression::parse(setup.text("expression"));
    LogicProgram program{
        expression, [&](const Term& term) -> LogicProgram::Binding {
            if (term.operation == Operation::parameter)
                return {.constant = whole_parameter(setup, expression, term)};
            const std::string name = lower(term.text);
            size_t index = std::ranges::find(names, name) - names.begin();
            if (index == names.size() && name.size() == 1 && static_cast<size_t>(name[0] - 'a') < inputs)
                index = name[0] - 'a';
            if (index == names.size())
                expression.refuse(term.column, fmt::format("there is no input \"{}\"; {}", term.text,
                                                           suggest(name, names)));
            is_used[index] = true;
            return {index};
        }};
    for (size_t i = 0; i < inputs; ++i) {
        if (!is_used[i]) setup.warn("in", fmt::format("the expression does not use \"{}\"", names[i]));
    }
    uses_counter = is_used[inputs];
    return program;
} catch (const Error& error) {
    setup.refuse("expression", error.what());
}

unsigned default_width(const Setup& setup) {
    if (setup.inputs().empty()) return 8;  // as in bytebeat
    return setup.signal().kind == Kind::word ? setup.signal().width : 24;
}

class Logic {
public:
    explicit Logic(const Setup& setup)
        : program_{compile(setup, uses_counter_)},
          input_kind_{setup.signal().kind},
          inputs_{setup.inputs().size()},
          rate_factor_{setup.setting().spec.rate_factor},
          values_(inputs_ + 1),
          views_(inputs_ + 1) {
        const Kind kind = setup.given("kind") ? setup.choice<Kind>("kind") : input_kind_;
        const bool has_pcm = kind == Kind::pcm || (inputs_ > 0 && input_kind_ == Kind::pcm);
        width_ = whole_or(setup, "width", default_width(setup));
        if (has_pcm && (width_ < 2 || width_ > 32))
            setup.refuse("width", fmt::format("{} is outside 2 to 32 bits, the widths of PCM", width_));
        if (!has_pcm) setup.refuse_unused({"unsigned"}, "except on PCM");
        if (inputs_ > 0) setup.refuse_unused({"rate"}, "when an input sets the rate");
        is_unsigned_ =
            setup.given("unsigned") ? setup.flag("unsigned") : inputs_ == 0 || input_kind_ != Kind::pcm;
        output_ = setup.signal(kind, kind == Kind::word ? width_ : 0);
        is_packed_ = inputs_ > 0 && input_kind_ == Kind::bits && kind == Kind::bits && !uses_counter_ &&
                     program_.is_bitwise();
        if (is_packed_) program_.spread_lowest_bit();
    }

    const SignalFormat& output() const { return output_; }

    void operator()(const Channel& channel) {
        if (is_packed_) {
            for (size_t i = 0; i < inputs_; ++i) views_[i] = channel.words(i).data();
            return program_.run(views_, channel.words_out());
        }
        for (size_t first = 0; first < channel.count; first += piece) {
            result_.resize(std::min(piece, channel.count - first));
            for (size_t i = 0; i < inputs_ + (uses_counter_ ? 1 : 0); ++i) {
                values_[i].resize(result_.size());
                load(channel, i, first, values_[i]);
                views_[i] = values_[i].data();
            }
            program_.run(views_, result_);
            store(channel, first);
        }
    }

private:
    static constexpr size_t piece = 1024;

    FixedPoint code() const { return FixedPoint{std::min(width_, 32U)}; }
    uint64_t bias() const { return is_unsigned_ ? code().sign_bit() : 0; }

    void load(const Channel& channel, size_t input, size_t first, std::span<uint64_t> values) const {
        const auto each = [&](auto value_at) {
            for (size_t i = 0; i < values.size(); ++i) values[i] = value_at(first + i);
        };
        if (input == inputs_ && rate_factor_ == 1)
            return each([start = channel.position](size_t i) { return start + i; });
        if (input == inputs_) return each([&](size_t i) { return (channel.position + i) / rate_factor_; });
        if (input_kind_ == Kind::pcm)
            return each([samples = channel.pcm(input), fixed = code(), offset = bias()](size_t i) {
                return fixed.encode(samples[i]) + offset;
            });
        const ConstBitSpan words = channel.words(input);
        if (input_kind_ == Kind::word) return each([words](size_t i) { return words[i]; });
        each([words](size_t i) { return get_bit(words, i); });
    }

    void store(const Channel& channel, size_t first) const {
        if (output_.kind == Kind::pcm) {
            std::ranges::transform(
                result_, &channel.pcm_out()[first],
                [fixed = code(), offset = bias()](uint64_t word) { return fixed.decode(word - offset); });
        } else if (output_.kind == Kind::word) {
            std::ranges::transform(result_, &channel.words_out()[first],
                                   [all = ones(width_)](uint64_t word) { return word & all; });
        } else {
            generate_bits(channel.words_out().subspan(first / 64), result_.size(),
                          [&](size_t i) { return result_[i] & 1; });
        }
    }

    bool uses_counter_ = false;
    LogicProgram program_;
    Kind input_kind_;
    size_t inputs_;
    Rate rate_factor_;
    SignalFormat output_;
    unsigned width_ = 0;
    bool is_unsigned_ = false, is_packed_ = false;
    std::vector<std::vector<uint64_t>> values_;
    std::vector<const uint64_t*> views_;
    std::vector<uint64_t> result_;
};

Plan plan(const Setup& setup) {
    const Logic logic{setup};
    return per_channel(logic.output(), logic);
}

}  // namespace

NodeType logic_node() {
    return {
        .name = "logic",
        .family = Family::operation,
        .summary =
            "Evaluate an expression with C's operators over inputs and the sample counter t, in wrapping "
            "64-bit "
            "integers",
        .params =
            {param::in({Kind::pcm, Kind::bits, Kind::word},
                       "a list of nodes, which the expression calls by name or as a, b, c; or {\"name\": "
                       "\"node\"}; by default the nodes that the expression names")
                 .list(0)
                 .names_in("expression"),
             param::text("expression", "the expression, whose result wraps to \"width\"").required(),
             param::choice(
                 "kind", "pcm bits word",
                 "the kind of signal to output; by default that of the inputs, or PCM if there are none")
                 .optional(),
             param::whole("width", {}, word_widths, "bits",
                          "the word length of PCM inputs and of the output; by default that of word inputs, "
                          "24 for PCM, or 8 with no input, as in bytebeat"),
             param::flag("unsigned", {},
                         "treat PCM as unsigned, with -1.0 as 0; by default true unless the inputs are PCM"),
             antialias_param(), param::own_rate()},
        .plan = plan,
        .follows_rate = true};
}

}  // namespace bitrender
