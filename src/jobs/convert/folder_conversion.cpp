#include "jobs/convert/folder_conversion.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/convert/cue_split.hpp"

namespace bitrender {
namespace {

const Format& format_of(const FolderOptions& options) {
    const Format& format = choose_format(options.convert.output, "");
    if (options.convert.output.format.empty() && format.name != "dsf")
        fail("a folder of outputs needs --format, such as --format dsf or --format flac");
    return format;
}

}  // namespace

FolderConversion::FolderConversion(const FolderOptions& options, Notices& notices)
    : options_{options}, format_{format_of(options)}, folder_record_{options.output, options.forces} {
    if (path_exists(options.output) && !is_folder(options.output))
        fail("{}: this is a file, but several outputs need a folder; name one", options.output);
    if (options.cue.empty()) plan_files(notices);
    if (!options.cue.empty()) plan_cue(notices);
    converter_.emplace(options.convert, format_, jobs_.size() == 1);
    check_outputs();
    watches_.resize(jobs_.size());
}

void FolderConversion::plan_cue(Notices& notices) {
    cue_watch_.add_text(options_.cue);
    PlannedSplit split = plan_split({.sheet = options_.cue,
                                     .encoding = options_.cue_encoding,
                                     .inputs = options_.inputs,
                                     .hints = options_.convert.input,
                                     .folder = options_.output,
                                     .extension = format_.extensions[0]},
                                    notices);
    cue_text_ = std::move(split.sheet_text);
    jobs_.push_back(std::move(split.conversion));
}

void FolderConversion::plan_files(Notices& notices) {
    if (std::ranges::count(options_.inputs, "-") > 0)
        fail("standard input has no name to give a file in a folder; name the output file with -o");
    const Sources sources = find_sound(options_.inputs, options_.convert.input, options_.output, notices);
    is_complete_ = sources.unreadable_folders.empty();
    size_t own_files = 0;
    for (const Source& source : sources.files) {
        if (is_earlier_output(source)) {
            ++own_files;
        } else {
            add(source.path, source.name, source.folder.empty() ? "" : folder_of(source.path));
        }
    }
    if (jobs_.empty())
        fail("{}: all the sound in this folder was made by bitrender; name another output folder",
             options_.inputs[0]);
    if (own_files > 0) notices.note("left alone, as made here by bitrender: " + counted(own_files, "file"));
}

/// A folder that is converted in place holds its outputs too.
bool FolderConversion::is_earlier_output(const Source& source) const {
    return !source.folder.empty() && folder_record_.knows(join_path(options_.output, source.name)) &&
           canonical_path(source.folder + "/.") == canonical_path(options_.output + "/.");
}

void FolderConversion::add(const std::string& input, const std::string& relative, const std::string& album) {
    const size_t index =
        options_.is_gapless ? albums_.emplace(album, jobs_.size()).first->second : jobs_.size();
    if (index == jobs_.size()) jobs_.emplace_back();
    jobs_[index].inputs.push_back(input);
    jobs_[index].outputs.push_back(
        join_path(options_.output, without_extension(relative) + "." + format_.extensions[0]));
}

void FolderConversion::check_outputs() const {
    std::map<std::string, std::string> source_of;
    std::vector<std::string> inputs{options_.cue};
    std::vector<std::string> outputs;
    for (const Conversion& job : jobs_) {
        inputs.insert(inputs.end(), job.inputs.begin(), job.inputs.end());
        outputs.insert(outputs.end(), job.outputs.begin(), job.outputs.end());
        for (size_t i = 0; i < job.outputs.size() && !job.cue; ++i) {
            const auto [entry, is_new] = source_of.emplace(job.outputs[i], job.inputs[i]);
            if (!is_new)
                fail("{} and {} would both become {}; rename one, or convert them apart", entry->second,
                     job.inputs[i], job.outputs[i]);
        }
    }
    protect_inputs(inputs, outputs);
}

const InputWatch& FolderConversion::watch_of(size_t job) {
    std::optional<InputWatch>& watch = watches_[job];
    if (!watch) {
        watch = jobs_[job].cue ? cue_watch_ : InputWatch{};
        converter_->add_inputs(jobs_[job], *watch);
    }
    return *watch;
}

Recipe FolderConversion::recipe_of(size_t job) {
    const Conversion& conversion = jobs_[job];
    const ConvertOptions& convert = options_.convert;
    const InputOptions& input = convert.input;
    Recipe recipe{
        .settings = signature_of(convert.output) + cue_text_ +
                    to_json(Value::List{format_.name, convert.start, convert.duration.value_or(-1),
                                        input.format, input.rate, input.channels, input.bits, input.layout,
                                        input.bit_order, name_of(input.kind), options_.cue_encoding,
                                        conversion.decoding_gain.value_or(usual_decoding_gain)}),
        .sources = watch_of(job)};
    if (conversion.cue) {
        const Tags& tags = conversion.cue->tracks[0].tags;
        recipe.disc = Recipe::Disc{
            .identity = canonical_path(conversion.inputs[0]) + tags.first("ALBUM") + tags.first("DISCID"),
            .number = tags.first("DISCNUMBER")};
    }
    return recipe;
}

/// All the files of a source folder get one gain, so a shard measures its files' neighbours too.
void FolderConversion::share_gains(Shard shard, JobContext& job_context) {
    const auto folder = [&](size_t job) {
        return canonical_path(join_path(folder_of(jobs_[job].inputs[0]), "."));
    };
    std::map<std::string, std::vector<size_t>> neighbours;
    for (size_t own = 0; own < shard.size(jobs_.size()); ++own) neighbours[folder(shard.job(own))];
    std::vector<size_t> measured;
    for (size_t job = 0; job < jobs_.size(); ++job) {
        if (const auto found = neighbours.find(folder(job)); found != neighbours.end())
            found->second.push_back(job);
    }
    for (const auto& group : neighbours) {
        if (group.second.size() > 1)
            measured.insert(measured.end(), group.second.begin(), group.second.end());
    }
    std::vector<double> gains(jobs_.size(), usual_decoding_gain);
    job_context.for_each_job(measured.size(), [&](size_t i, JobContext& part) {
        const Conversion& job = jobs_[measured[i]];
        // A file that cannot be read is reported when its turn comes.
        Outcome{}.attempt([&] {
            gains[measured[i]] = folder_record_.remember(recipe_of(measured[i]),
                                                         [&] { return converter_->fitting_gain(job, part); });
        });
    });
    for (const auto& group : neighbours) {
        if (group.second.size() == 1) continue;
        const double lowest =
            gains[std::ranges::min(group.second, {}, [&](size_t job) { return gains[job]; })];
        for (const size_t job : group.second) jobs_[job].decoding_gain = lowest;
    }
}

void FolderConversion::convert(size_t job, JobContext& job_context, Outcome& outcome) {
    const bool is_strict = options_.convert.output.strict;
    FolderRecord::Entry entry{folder_record_, jobs_[job].outputs, recipe_of(job)};
    if (entry.is_up_to_date(is_strict)) {
        // Its gain may have been measured long ago, and the source changed since.
        Notices notices;
        watch_of(job).check(notices);
        outcome.report.notices = notices.all();
        outcome.status = Outcome::Status::skipped;
        return;
    }
    entry.make_folders();
    outcome.report = converter_->run(jobs_[job], job_context,
                                     {.inputs = watch_of(job), .is_strict = is_strict, .entry = &entry});
}

void FolderConversion::run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome) {
    if (converter_->may_fit_gain()) share_gains(shard, job_context);
    job_context.restart_progress();
    job_context.for_each_job(shard.size(jobs_.size()), [&](size_t own, JobContext& part) {
        const Conversion& job = jobs_[shard.job(own)];
        Outcome outcome{Value{}.set("inputs", Value::List(job.inputs.begin(), job.inputs.end())),
                        job.outputs};
        outcome.attempt([&] { convert(shard.job(own), part, outcome); });
        on_outcome(outcome);
    });
}

}  // namespace bitrender
