#pragma once

#include "jobs/session.hpp"

namespace bitrender {

/// A graph that is checked, and so knows which files it reads, but has not run yet.
class RenderJob {
public:
    RenderJob(const GraphSource& graph, const RenderOptions& options, const Registry& registry);

    const Circuit& circuit() const { return circuit_; }
    /// Once only. `is_strict` refuses the options that have no effect on this graph.
    Report run(const std::string& output, Session& session, bool is_strict,
               const Commit& commit = &OutputFile::commit);

private:
    void add_grid_pictures(std::vector<std::string>& paths, const Commit& commit);

    const RenderOptions& options_;
    Notices notices_;
    Surroundings surroundings_;
    Circuit circuit_;
};

}  // namespace bitrender
