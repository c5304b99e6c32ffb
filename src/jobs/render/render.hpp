#pragma once

#include "jobs/common/job_context.hpp"
#include "jobs/output/delivery.hpp"

namespace bitrender {

/// A graph that is checked, and so knows which files it reads, but has not run yet.
class RenderJob {
public:
    RenderJob(const GraphSource& graph, const RenderOptions& options, const Registry& registry);

    const Circuit& circuit() const { return circuit_; }
    const InputWatch& inputs() const { return inputs_; }
    /// Once only. `refuses_idle_options` refuses the options that have no effect on this graph.
    Report run(const std::string& output, JobContext& job_context, bool refuses_idle_options,
               FolderRecord::Entry* entry = nullptr);

private:
    void add_grid_pictures(OutputSet& outputs, std::vector<std::string>& paths);

    const RenderOptions& options_;
    InputWatch inputs_;
    Notices notices_;
    BuildContext context_;
    Circuit circuit_;
};

}  // namespace bitrender
