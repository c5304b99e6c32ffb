#include "base/fail.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/run_flags.hpp"
#include "graph/describe/reference.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const CommandLine& command_line) {
    const Registry& registry = builtin_nodes();
    if (!command_line.operands.empty()) {
        command_line.refuse({{"markdown"}}, "on one node");
        const std::string& name = command_line.operands[0];
        const NodeType* type = registry.find(name);
        if (!type)
            fail("there is no node type \"{}\"; {}", name,
                 suggest(name, registry.names(), "\"bitrender nodes\" lists them"));
        return command_line.has("json") ? print_json(describe_node(*type)) : print(node_as_text(*type));
    }
    if (command_line.has("markdown")) return print(nodes_as_markdown(registry));
    Value::List all;
    Value::Object rows;
    for (const NodeType& type : registry.types()) {
        all.push_back(describe_node(type));
        rows.push_back({type.name, fmt::format("{:<10} {}", name_of(type.family), type.summary)});
    }
    return command_line.has("json") ? print_json(all) : print_table(rows);
}

}  // namespace

Command nodes_command() {
    return {
        .name = "nodes",
        .operands = "[TYPE]",
        .most_operands = 1,
        .summary = "List the types of node, or the parameters of one",
        .examples = {{"List every type of node", "nodes"}, {"Show the oscillator's parameters", "nodes osc"}},
        .flag_groups = {{"Reporting",
                         {json_flag(),
                          {"markdown", "", "print the reference page of all nodes, as Markdown"}}}},
        .run = run,
        .operand_words = builtin_nodes().names()};
}

}  // namespace bitrender::cli
