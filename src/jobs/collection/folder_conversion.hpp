// Runs a conversion into a folder, and skips the outputs that the folder's record shows to be up to date.
#pragma once

#include "jobs/collection/folder_plan.hpp"
#include "jobs/common/outcome.hpp"

namespace bitrender {

class FolderConversion {
public:
    /// Plans the work and checks the options, but writes nothing. The options must outlive it.
    FolderConversion(const FolderOptions& options, Notices& notices);

    /// A gapless album or an image counts as one job, and so does each copy.
    size_t jobs() const { return plan_.jobs.size(); }
    /// False if a folder of inputs could not be read.
    bool is_complete() const { return plan_.is_complete; }
    void run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome);

private:
    const InputWatch& watch_of(size_t job);
    std::string settings_of(const PlannedJob& job) const;
    Recipe recipe_of(size_t job);
    void find_album_gains(Shard shard, JobContext& job_context);
    void carry_out(size_t job, JobContext& job_context, Outcome& outcome);

    const FolderOptions& options_;
    const Format& format_;
    FolderRecord folder_record_;
    FolderPlan plan_;
    ConvertSpec spec_;
    std::vector<std::optional<InputWatch>> watches_;  // one per job, begun when the job first reads
};

/// Names the job's inputs and outputs.
Outcome outcome_of(const Conversion& conversion);

}  // namespace bitrender
