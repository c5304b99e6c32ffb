#include "dsp/bits/boolean_network.hpp"
#include "graph/plan/setting.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"
#include "nodes/common/param_values.hpp"

namespace bitrender {
namespace {

/// In a gate with no arithmetic, any parameter but 0 is true.
uint64_t parameter_of(const Setup& setup, const Expression& expression, const Term& term) {
    if (!Gate::is_plain(expression)) return whole_parameter(setup, expression, term);
    return setup.setting().document.scope.number("$" + term.text).real != 0 ? 1 : 0;
}

std::vector<Gate> compile_gates(const Setup& setup) {
    const Value::List& texts = setup.data("gates").list();
    if (texts.size() > limits::nodes)
        setup.refuse("gates",
                     fmt::format("{} gates are more than the limit of {}", texts.size(), limits::nodes));
    std::vector<Gate> gates;
    try {
        for (const Value& text : texts) {
            const Expression expression = Expression::parse(text.text());
            gates.emplace_back(expression, [&](const Term& term) -> LogicProgram::Binding {
                if (term.operation == Operation::parameter)
                    return {.constant = parameter_of(setup, expression, term)};
                const double number =
                    lower(term.text).starts_with('p') ? parse_real(term.text.substr(1)).value_or(0) : 0;
                if (number >= 1 && number <= static_cast<double>(texts.size()))
                    return {static_cast<size_t>(number) - 1};
                expression.refuse(term.column, fmt::format("there is no node \"{}\"; they are p1 to p{}",
                                                           term.text, texts.size()));
            });
        }
    } catch (const Error& error) {
        setup.refuse("gates", fmt::format("gate {}: {}", gates.size() + 1, error.what()));
    }
    return gates;
}

Plan plan(const Setup& setup) {
    std::vector<Gate> gates = compile_gates(setup);
    const size_t count = gates.size();
    const std::vector<ControlId> ids = controls_of(setup, "delays");
    if (ids.size() != count)
        setup.refuse("delays", fmt::format("there are {}, but {}; give one for each", counted(count, "gate"),
                                           counted(ids.size(), "delay")));
    if (setup.signal().channels > 1)
        setup.refuse("delays", R"(a network's delays must be mono; pick one channel with "channels")");
    std::vector<size_t> heard;
    for (const Value& item : setup.data("output").list())
        heard.push_back(setup.whole_in("output", item, {1, static_cast<double>(count)}) - 1);

    const auto cap = static_cast<double>(whole_or(setup, "max", setup.signal().rate));
    std::vector<uint64_t> longest;
    double bytes = 0;
    for (size_t k = 0; k < count; ++k) {
        if (setup.extent("delays", k).low > cap)
            setup.warn("delays",
                       fmt::format("delay {} is cut to {} samples; raise \"max\" to allow it", k + 1, cap));
        longest.push_back(static_cast<uint64_t>(std::clamp(setup.extent("delays", k).high, 0.0, cap)));
        bytes += static_cast<double>(longest.back()) / 4;
    }
    require_memory(setup, "delays", bytes);

    SignalFormat output = setup.signal(Kind::bits);
    output.channels = heard.size();
    return per_block(
        output, [=, network = BooleanNetwork{std::move(gates), longest},
                 wholes = std::vector<std::vector<uint64_t>>(count),
                 delays = std::vector<Control<uint64_t>>(count, uint64_t{0}),
                 outputs = std::vector<BitSpan>(count)](const Block& block, Buffer& bits) mutable {
            for (size_t k = 0; k < count; ++k) {
                const Control<double> delay = block.real(ids[k]);
                wholes[k].resize(delay.moves() ? block.count : 1);
                for (size_t i = 0; i < wholes[k].size(); ++i)
                    wholes[k][i] =
                        static_cast<int64_t>(std::clamp(delay[i], 0.0, static_cast<double>(longest[k])));
                delays[k] = delay.moves() ? Control<uint64_t>{wholes[k].data()} : wholes[k][0];
            }
            for (size_t channel = 0; channel < heard.size(); ++channel)
                outputs[heard[channel]] = bits.words(channel);
            network.process(delays, block.count, outputs);
            for (size_t channel = 0; channel < heard.size(); ++channel) {
                const BitSpan filled = outputs[heard[channel]];
                if (filled.data() != bits.words(channel).data())
                    std::ranges::copy(filled, bits.words(channel).begin());
            }
        });
}

}  // namespace

NodeType boolnet_node() {
    return {"boolnet",
            Family::generator,
            "A recursive Boolean network: gates that read each other through delays",
            {param::text("gates",
                         "one expression per network node, over the previous sample's values p1, p2, ..., as "
                         "in \"~p1 | p2\"")
                 .list()
                 .required(),
             param::real("delays", {}, {-1e12, 1e12}, "samples",
                         "one delay per network node; rounded down, and kept within 0 to \"max\"")
                 .moving()
                 .list()
                 .required(),
             param::whole("output", 1, {1, limits::nodes}, "",
                          "the number of the network node to output, or a list of them as channels")
                 .list(),
             param::whole("max", {}, {0, 1e12}, "samples", "the longest delay; by default one second"),
             param::own_rate()},
            plan};
}

}  // namespace bitrender
