#include "base/json.hpp"
#include "cli/console.hpp"
#include "graph/describe/reference.hpp"

namespace bitrender::cli {

Command schema_command() {
    return {"schema",
            "",
            0,
            0,
            "Print the JSON Schema of graphs, for editors and validators",
            {},
            [](const CommandLine&) { return print(to_pretty_json(graph_schema(builtin_nodes())) + "\n"); }};
}

}  // namespace bitrender::cli
