#include "jobs/collection/folder_plan.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/cue_split.hpp"
#include "jobs/collection/sources.hpp"
#include "jobs/common/input_protection.hpp"

namespace bitrender {
namespace {

FolderPlan plan_cue(const FolderOptions& options, const Format& format, Notices& notices) {
    FolderPlan plan;
    plan.cue_watch.add_text(options.cue);
    PlannedSplit split = plan_split({.sheet = options.cue,
                                     .encoding = options.cue_encoding,
                                     .inputs = options.inputs,
                                     .hints = options.convert.input,
                                     .folder = options.output,
                                     .extension = format.extensions[0]},
                                    notices);
    plan.cue_text = std::move(split.sheet_text);
    plan.jobs.push_back(std::move(split.conversion));
    return plan;
}

/// A folder that is converted in place also holds the outputs of earlier runs.
bool is_earlier_output(const Source& source, const std::string& output_folder, const FolderRecord& record) {
    return !source.folder.empty() && record.knows(join_path(output_folder, source.name)) &&
           canonical_path(source.folder + "/.") == canonical_path(output_folder + "/.");
}

/// One job per file, or with --gapless one per folder. Files that were given by name count as one folder.
std::vector<Conversion> jobs_for(const std::vector<Source>& sources, const FolderOptions& options,
                                 const Format& format) {
    std::vector<Conversion> jobs;
    std::map<std::string, size_t> job_of_album;
    for (const Source& source : sources) {
        const std::string album = source.folder.empty() ? "" : folder_of(source.path);
        if (!options.is_gapless || !job_of_album.contains(album)) {
            job_of_album[album] = jobs.size();
            jobs.emplace_back();
        }
        Conversion& job = jobs[job_of_album[album]];
        job.inputs.push_back(source.path);
        job.album = canonical_path(join_path(folder_of(job.inputs[0]), "."));
        job.outputs.push_back(
            join_path(options.output, without_extension(source.name) + "." + format.extensions[0]));
    }
    return jobs;
}

void refuse_colliding_outputs(const std::vector<Conversion>& jobs) {
    std::map<std::string, std::string> source_of;
    for (const Conversion& job : jobs) {
        for (size_t i = 0; i < job.outputs.size(); ++i) {
            const auto [entry, is_new] = source_of.emplace(job.outputs[i], job.inputs[i]);
            if (!is_new)
                fail("{} and {} would both become {}; rename one, or convert them apart", entry->second,
                     job.inputs[i], job.outputs[i]);
        }
    }
}

FolderPlan plan_files(const FolderOptions& options, const Format& format, const FolderRecord& record,
                      Notices& notices) {
    if (std::ranges::count(options.inputs, "-") > 0)
        fail("standard input has no name to give a file in a folder; name the output file with -o");
    Sources sources = find_sound(options.inputs, options.convert.input, options.output, notices);
    const size_t earlier_outputs = std::erase_if(sources.files, [&](const Source& source) {
        return is_earlier_output(source, options.output, record);
    });
    if (sources.files.empty())
        fail("{}: all the sound in this folder was made by bitrender; name another output folder",
             options.inputs[0]);
    if (earlier_outputs > 0)
        notices.note("left alone, as made here by bitrender: " + counted(earlier_outputs, "file"));
    FolderPlan plan;
    plan.jobs = jobs_for(sources.files, options, format);
    plan.is_complete = sources.unreadable_folders.empty();
    refuse_colliding_outputs(plan.jobs);
    return plan;
}

}  // namespace

FolderPlan plan_folder(const FolderOptions& options, const Format& format, const FolderRecord& record,
                       Notices& notices) {
    if (path_exists(options.output) && !is_folder(options.output))
        fail("{}: this is a file, but several outputs need a folder; name one", options.output);
    FolderPlan plan = options.cue.empty() ? plan_files(options, format, record, notices)
                                          : plan_cue(options, format, notices);
    std::vector<std::string> inputs{options.cue};
    std::vector<std::string> outputs;
    for (const Conversion& job : plan.jobs) {
        inputs.insert(inputs.end(), job.inputs.begin(), job.inputs.end());
        outputs.insert(outputs.end(), job.outputs.begin(), job.outputs.end());
    }
    protect_inputs(inputs, outputs);
    return plan;
}

}  // namespace bitrender
