#pragma once

#include "graph/run/engine.hpp"

namespace bitrender {

/// Plays a graph inside a node of another graph, on demand.
class SubgraphPlayer {
public:
    explicit SubgraphPlayer(Circuit circuit);

    /// Replaces the contents of `block` with the next `count` samples; with fewer at the end.
    void read(size_t count, Buffer& block);
    void conclude(Notices& notices) { engine_.conclude(notices); }

private:
    const Circuit& with_sink();

    Circuit circuit_;
    Queue ready_;
    ThreadPool no_threads_{1};
    Engine engine_;
    bool is_playing_ = true;
};

/// Whether a path names a graph and not a sound file.
bool names_graph(const std::string& path);

/// Builds a graph that a node plays, and counts it towards the limits on subgraphs. A mistake in it is
/// reported at `param`.
Circuit check_inner_graph(const Setup& setup, std::string_view param, const GraphSource& source,
                          const Overrides& overrides = {}, const NoteChanges& note = {});

}  // namespace bitrender
