#pragma once

#include <bitrender/value.hpp>

namespace bitrender {

/// The text of a graph, and where it came from.
struct GraphSource {
    std::string text;
    std::string origin = "graph";  ///< its name in messages
    std::string path;              ///< the graph's file, if it has one
    std::string folder;            ///< the base of relative paths; empty for the working folder
};

/// Reads a file, a preset of that name, or standard input for "-". A file takes precedence over a preset;
/// "preset:NAME" always means the preset.
GraphSource load_graph(const std::string& name);

/// Changes to a graph for one render.
struct Overrides {
    /// NAME is one of the graph's "params", or NODE.PARAMETER.
    Value::Object settings;
    std::optional<double> duration;
    std::optional<uint64_t> seed;

    /// Adds NAME=VALUE as --set does: the value is JSON if it is a list or an object, and otherwise text.
    void set(std::string_view assignment);
};

}  // namespace bitrender
