// A graph as it was written: parsed and checked value by value, but not yet connected.
#pragma once

#include <bitrender/graph.hpp>
#include <bitrender/node.hpp>

#include "graph/parse/arguments.hpp"

namespace bitrender {

struct NodeSpec {
    std::string name;   ///< in lower case
    std::string place;  ///< for messages
    const NodeType* type = nullptr;
    std::vector<Argument> arguments;  ///< one per row of the type's table
    bool is_broken = false;           ///< it has a mistake, which is already reported
    bool is_implied = false;          ///< bitrender added or copied it, so it may go unused
    Rate rate_factor = 1;             ///< the factor by which alias reduction raised its rate

    const Argument& argument(std::string_view param) const { return arguments[row_of(param)]; }
    size_t row_of(std::string_view param) const;
    bool has(std::string_view param) const;
};

struct Document {
    GraphSource source;
    std::string description;
    Rate rate = 0;
    std::string rate_source;  ///< the node whose rate the graph takes, if any
    std::optional<double> duration;
    uint64_t seed = 0;
    Scope scope;
    std::vector<NodeSpec> nodes;
    std::string output;
    std::vector<Problem> problems;
};

/// The keys at the top of a graph that hold plain values.
const std::vector<Param>& graph_params();

/// What a note changes in its instrument, besides the Overrides.
struct NoteChanges {
    /// For each setting of the Overrides, by name: the base of its relative paths, if not the working folder.
    std::map<std::string, std::string> folders;
    double tail = 0;  ///< seconds that are added to the duration, but not to $note_length
};

/// Throws a GraphError only if the text is not a JSON object. Other mistakes are collected.
Document read_document(const GraphSource& source, const Overrides& overrides, const Registry& registry,
                       const NoteChanges& note = {});

/// Makes a node that the user did not write. `arguments` must be valid, and may name any node as an input.
NodeSpec implied_node(const Registry& registry, std::string_view type, const std::string& name,
                      const Value& arguments);

}  // namespace bitrender
