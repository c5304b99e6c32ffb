// Converts many files: folders, albums and cue sheets.
#pragma once

#include "jobs/common/outcome.hpp"
#include "jobs/convert/convert.hpp"
#include "jobs/convert/sources.hpp"
#include "jobs/output/folder_record.hpp"

namespace bitrender {

struct FolderOptions {
    std::vector<std::string> inputs;  ///< files and folders
    std::string output;
    ConvertOptions convert;
    bool is_gapless = false, forces = false;
    std::string cue, cue_encoding;
};

class FolderConversion {
public:
    /// Plans all the work. Throws if two inputs map to one output, or an output to an input.
    FolderConversion(const FolderOptions& options, Notices& notices);

    /// An album counts as one job.
    size_t jobs() const { return jobs_.size(); }
    /// False if a folder could not be read.
    bool is_complete() const { return is_complete_; }
    void run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome);

private:
    void plan_cue(Notices& notices);
    void plan_files(Notices& notices);
    bool is_earlier_output(const Source& source) const;
    void add(const std::string& input, const std::string& relative, const std::string& album);
    void check_outputs() const;
    void share_gains(Shard shard, JobContext& job_context);
    const InputWatch& watch_of(size_t job);
    Recipe recipe_of(size_t job);
    void convert(size_t job, JobContext& job_context, Outcome& outcome);

    const FolderOptions& options_;
    const Format& format_;
    std::optional<Converter> converter_;
    FolderRecord folder_record_;
    std::vector<Conversion> jobs_;
    std::vector<std::optional<InputWatch>> watches_;  // of each job, from when it first reads
    std::map<std::string, size_t> albums_;
    std::string cue_text_;
    InputWatch cue_watch_;
    bool is_complete_ = true;
};

}  // namespace bitrender
