// Describes the node types as text, Markdown, JSON and a JSON Schema.
#pragma once

#include <bitrender/node.hpp>

namespace bitrender {

std::string_view name_of(NodeType::Family family);

Value describe_node(const NodeType& type);
std::string node_as_text(const NodeType& type);
/// The page docs/nodes.md.
std::string nodes_as_markdown(const Registry& registry);

/// A JSON Schema (draft 7) for graphs.
Value graph_schema(const Registry& registry);

}  // namespace bitrender
