#include "dsp/bits/boolean_network.hpp"
#include "dsp/bits/steady_network.hpp"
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

struct Wiring {
    std::vector<Gate> gates;
    std::vector<std::vector<size_t>> inputs;  // the nodes that each gate reads, once each
};

Wiring compile_gates(const Setup& setup) {
    const Value::List& texts = setup.data("gates").list();
    if (texts.size() > limits::nodes)
        setup.refuse("gates",
                     fmt::format("{} gates are more than the limit of {}", texts.size(), limits::nodes));
    std::vector<Gate> gates;
    std::vector<std::vector<size_t>> inputs;
    try {
        for (const Value& text : texts) {
            const Expression expression = Expression::parse(text.text());
            std::vector<size_t>& read = inputs.emplace_back();
            gates.emplace_back(expression, [&](const Term& term) -> LogicProgram::Binding {
                if (term.operation == Operation::parameter)
                    return {.constant = parameter_of(setup, expression, term)};
                const double number =
                    lower(term.text).starts_with('p') ? parse_real(term.text.substr(1)).value_or(0) : 0;
                if (number >= 1 && number <= static_cast<double>(texts.size())) {
                    const size_t node = static_cast<size_t>(number) - 1;
                    if (std::ranges::count(read, node) == 0) read.push_back(node);
                    return {node};
                }
                expression.refuse(term.column, fmt::format("there is no node \"{}\"; they are p1 to p{}",
                                                           term.text, texts.size()));
            });
        }
    } catch (const Error& error) {
        setup.refuse("gates", fmt::format("gate {}: {}", gates.size() + 1, error.what()));
    }
    return {std::move(gates), std::move(inputs)};
}

/// Gives each heard node its channel, and copies that to any other channel that hears the same node.
template <class Process>
Plan plan_channels(const Setup& setup, size_t nodes, const std::vector<size_t>& heard, Process process) {
    SignalFormat output = setup.signal(Kind::bits);
    output.channels = heard.size();
    return per_block(output, [heard, process = std::move(process), outputs = std::vector<BitSpan>(nodes)](
                                 const Block& block, Buffer& bits) mutable {
        for (size_t channel = 0; channel < heard.size(); ++channel)
            outputs[heard[channel]] = bits.words(channel);
        process(block, outputs);
        for (size_t channel = 0; channel < heard.size(); ++channel) {
            const BitSpan filled = outputs[heard[channel]];
            if (filled.data() != bits.words(channel).data())
                std::ranges::copy(filled, bits.words(channel).begin());
        }
    });
}

Plan plan(const Setup& setup) {
    Wiring wiring = compile_gates(setup);
    const size_t count = wiring.gates.size();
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
    bool moves = false;
    for (size_t k = 0; k < count; ++k) {
        if (setup.extent("delays", k).low > cap)
            setup.warn("delays",
                       fmt::format("delay {} is cut to {} samples; raise \"max\" to allow it", k + 1, cap));
        longest.push_back(static_cast<uint64_t>(std::clamp(setup.extent("delays", k).high, 0.0, cap)));
        bytes += static_cast<double>(longest.back()) / 4;
        moves = moves || setup.moves("delays", k);
    }
    require_memory(setup, "delays", bytes);

    if (auto steady = moves ? std::nullopt : SteadyNetwork::of(wiring.gates, wiring.inputs, longest)) {
        return plan_channels(
            setup, count, heard,
            [network = std::move(*steady)](const Block& block, std::span<const BitSpan> outputs) mutable {
                network.process(block.count, outputs);
            });
    }
    return plan_channels(
        setup, count, heard,
        [=, network = BooleanNetwork{std::move(wiring.gates), longest},
         wholes = std::vector<std::vector<uint64_t>>(count),
         delays = std::vector<Control<uint64_t>>(count, uint64_t{0})](
            const Block& block, std::span<const BitSpan> outputs) mutable {
            for (size_t k = 0; k < count; ++k) {
                const Control<double> delay = block.real(ids[k]);
                wholes[k].resize(delay.moves() ? block.count : 1);
                for (size_t i = 0; i < wholes[k].size(); ++i)
                    wholes[k][i] =
                        static_cast<int64_t>(std::clamp(delay[i], 0.0, static_cast<double>(longest[k])));
                delays[k] = delay.moves() ? Control<uint64_t>{wholes[k].data()} : wholes[k][0];
            }
            network.process(delays, block.count, outputs);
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
