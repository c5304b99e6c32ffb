#include "base/json.hpp"
#include "cli/console.hpp"
#include "graph/describe/reference.hpp"

namespace bitrender::cli {

Command schema_command() {
    return {.name = "schema",
            .summary = "Print the JSON Schema of graphs, for editors and validators",
            .examples = {{"Read the schema", "schema"},
                         {"Save it, so that an editor can check and complete graphs",
                          "schema > graph.schema.json"}},
            .run = [](const CommandLine&) {
                return print(to_pretty_json(graph_schema(builtin_nodes())) + "\n");
            }};
}

}  // namespace bitrender::cli
