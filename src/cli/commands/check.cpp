#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/graph_flags.hpp"
#include "cli/run_flags.hpp"
#include "graph/plan/circuit.hpp"

namespace bitrender::cli {
namespace {

std::string as_dot(const Circuit& circuit) {
    const auto escaped = [](const std::string& text) {
        return replace_all(replace_all(replace_all(printable(text), "\\", "\\\\"), "\"", "\\\""), "&",
                           "&amp;");
    };
    const auto signal_of = [&](size_t unit) {
        return replace_all(describe(circuit.format(unit)), ", ", "\\n");
    };
    std::string text =
        "digraph bitrender {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n  edge [fontsize=10];\n  "
        "output [shape=plaintext];\n";
    for (const size_t index : circuit.upstream_of(circuit.output)) {
        const Unit& unit = circuit.units[index];
        text += fmt::format("  n{} [label=\"{}\\n{}\"];\n", index, escaped(unit.name), escaped(unit.type));
        for (const size_t input : unit.inputs)
            text += fmt::format("  n{} -> n{} [label=\"{}\"];\n", input, index, signal_of(input));
        for (const ControlSpec& control : unit.controls) {
            if (control.source)
                text += fmt::format("  n{} -> n{} [style=dashed, label=\"{}:\\n{}\"];\n", *control.source,
                                    index, escaped(control.name), signal_of(*control.source));
        }
    }
    return text +
           fmt::format("  n{} -> output [label=\"{}\"];\n}}\n", circuit.output, signal_of(circuit.output));
}

ExitStatus run(const CommandLine& command_line) {
    if (command_line.has("dot")) command_line.refuse({json_flag()}, "with --dot");
    Notices notices;
    const Circuit circuit = build_circuit(load_graph(command_line.operands[0]), overrides_of(command_line),
                                          {builtin_nodes(), notices});
    tell_notices(notices.all(), command_line);
    if (command_line.has("dot")) return print(as_dot(circuit));

    Value::Object rows;
    Value::List nodes;
    for (const size_t index : circuit.upstream_of(circuit.output)) {
        const Unit& unit = circuit.units[index];
        const SignalFormat& signal = unit.plan.output;
        rows.push_back({unit.name, fmt::format("{:<12} {}", unit.type, describe(signal))});
        nodes.push_back(Value{}
                            .set("name", unit.name)
                            .set("type", unit.type)
                            .set("kind", name_of(signal.kind))
                            .set("rate", signal.rate)
                            .set("channels", signal.channels));
    }
    if (!command_line.has("json")) return print_table(rows);
    const std::optional<Duration> duration = circuit.expected_duration();
    return print_json(Value{}
                          .set("output", circuit.units[circuit.output].name)
                          .set("seconds", duration ? Value(duration->seconds()) : Value{})
                          .set("nodes", nodes));
}

}  // namespace

Command check_command() {
    const FlagGroup reporting{
        "Reporting",
        {{"dot", "", "print the graph for Graphviz, with the kind and rate of each signal"}, json_flag()}};
    return {.name = "check",
            .operands = "GRAPH|PRESET|-",
            .fewest_operands = 1,
            .most_operands = 1,
            .summary = "Check a graph, and show the signal that each node gives",
            .examples = {{"Find the mistakes in a graph without rendering it", "check graph.json"},
                         {"Print a built-in graph as a Graphviz diagram", "check triangles --dot"}},
            .flag_groups = {reporting, graph_flags()},
            .run = run,
            .operand_words = preset_names()};
}

}  // namespace bitrender::cli
