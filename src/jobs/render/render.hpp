// Renders one graph to a sound file and to pictures.
#pragma once

#include "jobs/common/excerpt.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/output/delivery.hpp"
#include "jobs/output/output_stage.hpp"

namespace bitrender {

/// Where and how a render writes its sound.
struct RenderTarget {
    std::string path;                    ///< empty to draw pictures only
    const OutputSpec* output = nullptr;  ///< null if the path is empty
    UnusedOptions unused_options = UnusedOptions::refuse;
    FolderRecord::Entry* entry = nullptr;  ///< set if the files go into a folder that keeps a record
    /// For a gallery, which also asks for a spectrogram: the paths of a Portrait and of SoundFacts.
    std::string portrait, facts;
};

/// A graph that is checked and built, so that the files it reads are known, but that has not run yet.
class RenderJob {
public:
    RenderJob(const GraphSource& graph, const RenderOptions& options, const Registry& registry);

    const Circuit& circuit() const { return circuit_; }
    const InputWatch& inputs() const { return inputs_; }
    /// Runs the graph and commits its files. Call it only once.
    Report run(const RenderTarget& target, JobContext& job_context);

private:
    /// Renders the graph once more if the gain depends on its peak.
    double choose_gain(const RenderTarget& target, JobContext& job_context);
    void add_grid_pictures(OutputSet& outputs, std::vector<std::string>& paths);

    GraphSource graph_;
    const RenderOptions& options_;
    Excerpt excerpt_;
    Overrides overrides_;
    InputWatch inputs_;
    Notices notices_;
    BuildContext context_;
    Circuit circuit_;
};

/// Returns the output's path, given the kind of signal that the graph turns out to make.
using ChoosePath = std::function<std::string(Kind)>;

/// Renders a graph that is not part of a batch. The public render() and the command line both call it.
Report render_to_file(const GraphSource& graph, const ChoosePath& choose_path, const RenderOptions& options,
                      const RunOptions& run);

}  // namespace bitrender
