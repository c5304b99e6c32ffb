#include "jobs/collection/folder_plan.hpp"

#include <algorithm>

#include <set>
#include "base/fail.hpp"
#include "base/text.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/extras.hpp"
#include "jobs/collection/sheet_flags.hpp"
#include "jobs/collection/source_survey.hpp"
#include "jobs/common/input_protection.hpp"

namespace bitrender {
namespace {

using Action = PlannedJob::Action;

class Planner {
public:
    Planner(const FolderOptions& options, const Format& format, Notices& notices)
        : options_{options}, extension_{format.extensions[0]}, notices_{notices} {}

    std::vector<PlannedJob> plan_sheet() {
        add_image(image_of_sheet(options_.cue, options_.cue_encoding, options_.inputs, notices_),
                  options_.output);
        return std::move(jobs_);
    }

    std::vector<PlannedJob> plan_sources(const Sources& sources) {
        const Survey survey = survey_sources(sources, options_, notices_);
        refuse_unused_options(survey);
        for (const SurveyedSource& file : survey.sources) {
            if (!file.images.empty() && !file.is_sacd) ++images_in_folder_[folder_of(file.source.name)];
        }
        for (const SurveyedSource& file : survey.sources) add(file);
        if (options_.follows_emphasis_flags()) {
            const EmphasisInSheets emphasis{survey.sheets};
            for (PlannedJob& job : jobs_) emphasis.apply_to(job.conversion);
        }
        if (!skipped_.empty()) notices_.note("left alone, as lossy: " + counted(skipped_.size(), "file"));
        add_others(sources.others, survey.sheets);
        return std::move(jobs_);
    }

private:
    void refuse_unused_options(const Survey& survey) const {
        const bool has_sacd = std::ranges::any_of(survey.sources, &SurveyedSource::is_sacd);
        const bool has_image = std::ranges::any_of(
            survey.sources, [](const SurveyedSource& file) { return !file.images.empty(); });
        const bool names_area = options_.takes_all_areas || !options_.convert.input.area.empty();
        if (names_area && !has_sacd && std::ranges::none_of(options_.inputs, is_folder))
            fail("--area has no effect except on an SACD image; remove it");
        if (!options_.tracks.empty() && !has_image && !has_sacd)
            fail(
                "--tracks has no effect except on an SACD image, or with --cue or --split on an image; "
                "remove it");
        if (has_image && (options_.convert.start > 0 || options_.convert.duration))
            fail("--start and --duration have no effect on an image that is split; use --tracks, or --join");
    }

    void add(const SurveyedSource& file) {
        if (file.is_lossy && options_.lossy == LossyFiles::skip) {
            skipped_.push_back(file.source.name);
        } else if (file.is_lossy && options_.lossy == LossyFiles::copy) {
            add_copy(file.source);
            for (const std::string& companion : companions_of(file.source.path))
                add_copy({.path = companion,
                          .name = join_path(folder_of(file.source.name), name_of_file(companion))});
        } else if (!file.error.empty()) {
            add_failure(file.source, file.error);
        } else if (file.images.empty()) {
            add_conversion(file.source);
        } else {
            add_images(file);
        }
    }

    /// With --gapless the files of a folder make one job, and so do those that were given by name.
    void add_conversion(const Source& source) {
        const std::string album = source.folder.empty() ? "" : folder_of(source.path);
        if (!options_.is_gapless || !job_of_album_.contains(album)) {
            job_of_album_[album] = jobs_.size();
            jobs_.push_back(
                {.conversion = {.album = canonical_path(join_path(folder_of(source.path), "."))}});
        }
        Conversion& conversion = jobs_[job_of_album_[album]].conversion;
        conversion.inputs.push_back(source.path);
        conversion.outputs.push_back(
            join_path(options_.output, without_extension(source.name) + "." + extension_));
        if (options_.takes_folder_covers) conversion.folder_covers.push_back(cover_beside(source.path));
    }

    /// Tracks are named by number and title, so an image that has neighbours gets a folder of its own.
    void add_images(const SurveyedSource& file) {
        const Source& source = file.source;
        const bool is_only_input = options_.inputs.size() == 1 && source.folder.empty();
        const bool needs_own_folder =
            file.is_sacd ? !is_only_input : images_in_folder_[folder_of(source.name)] > 1;
        const std::string folder = join_path(
            options_.output, needs_own_folder ? without_extension(source.name) : folder_of(source.name));
        for (const Image& image : file.images) {
            try {
                add_image(image,
                          file.is_sacd && options_.takes_all_areas ? join_path(folder, image.area) : folder);
            } catch (const Error& error) {
                add_failure(source, error.what());
            }
        }
    }

    void add_image(const Image& image, const std::string& folder) {
        const TrackChoice choice{.numbers = options_.tracks,
                                 .hints = options_.convert.input,
                                 .folder = folder,
                                 .extension = extension_};
        for (Conversion& run : split_image(image, choice)) {
            run.album = canonical_path(image.inputs[0]) + image.area;
            for (size_t i = 0; i < run.inputs.size() && options_.takes_folder_covers; ++i)
                run.folder_covers.push_back(cover_beside(run.inputs[i]));
            jobs_.push_back({.conversion = std::move(run),
                             .sheet_path = image.sheet_path,
                             .sheet_text = image.sheet_text,
                             .reads_part = !options_.tracks.empty()});
        }
    }

    void add_failure(const Source& source, const std::string& error) {
        jobs_.push_back(
            {.action = Action::fail,
             .conversion = {.inputs = {source.path},
                            .outputs = {join_path(options_.output, without_extension(source.name))}},
             .error = error});
    }

    /// In a folder that is converted in place, the file is already there.
    void add_copy(const Source& source) {
        const std::string output = join_path(options_.output, source.name);
        if (canonical_path(output) == canonical_path(source.path)) return;
        jobs_.push_back(
            {.action = Action::copy, .conversion = {.inputs = {source.path}, .outputs = {output}}});
    }

    void add_others(const std::vector<Source>& others, const std::vector<FoundSheet>& sheets) {
        if (!options_.copies_extras) {
            note_left_alone(others, notices_);
            return;
        }
        std::set<std::string> outputs;
        for (const PlannedJob& job : jobs_) {
            for (const std::string& output : job.conversion.outputs)
                outputs.insert(output.substr(join_path(options_.output, "x").size() - 1));
        }
        const bool undoes_emphasis = !options_.convert.output.deemphasis.empty();
        for (const Source& extra : extras_worth_copying(others, sheets, outputs, undoes_emphasis, notices_))
            add_copy(extra);
    }

    const std::string& cover_beside(const std::string& path) {
        const auto [entry, is_new] = cover_of_folder_.try_emplace(folder_of(path));
        if (is_new) entry->second = cover_in(folder_of(path));
        return entry->second;
    }

    const FolderOptions& options_;
    std::string extension_;
    Notices& notices_;
    std::vector<PlannedJob> jobs_;
    std::map<std::string, size_t> job_of_album_, images_in_folder_;
    std::map<std::string, std::string> cover_of_folder_;
    std::vector<std::string> skipped_;
};

void check_cover_option(const FolderOptions& options, const Format& format) {
    if (options.takes_folder_covers && !format.has_tags)
        fail("--cover has no effect on {}, which holds no tags; remove it", format.name);
}

/// A folder that is converted in place also holds the outputs of earlier runs.
bool is_earlier_output(const Source& source, const std::string& output_folder, const FolderRecord& record) {
    return !source.folder.empty() && record.knows(join_path(output_folder, source.name)) &&
           canonical_path(source.folder + "/.") == canonical_path(output_folder + "/.");
}

Sources find_new_sound(const FolderOptions& options, const FolderRecord& record, Notices& notices) {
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
    return sources;
}

void check_outputs(const std::vector<PlannedJob>& jobs) {
    std::map<std::string, std::string> source_of;
    std::vector<std::string> inputs;
    std::vector<std::string> outputs;
    for (const PlannedJob& job : jobs) {
        const Conversion& conversion = job.conversion;
        inputs.insert(inputs.end(), conversion.inputs.begin(), conversion.inputs.end());
        inputs.push_back(job.sheet_path);
        for (size_t i = 0; i < conversion.outputs.size() && job.action != Action::fail; ++i) {
            const std::string& input = conversion.inputs[conversion.cue ? 0 : i];
            const auto [entry, is_new] = source_of.emplace(conversion.outputs[i], input);
            if (!is_new)
                fail("{} and {} would both become {}; rename one, or convert them apart", entry->second,
                     input, entry->first);
            outputs.push_back(entry->first);
        }
    }
    protect_inputs(inputs, outputs);
}

}  // namespace

FolderPlan plan_folder(const FolderOptions& options, const Format& format, const FolderRecord& record,
                       Notices& notices) {
    if (path_exists(options.output) && !is_folder(options.output))
        fail("{}: this is a file, but several outputs need a folder; name one", options.output);
    check_cover_option(options, format);
    FolderPlan plan;
    Planner planner{options, format, notices};
    if (options.cue.empty()) {
        const Sources sources = find_new_sound(options, record, notices);
        plan.jobs = planner.plan_sources(sources);
        plan.is_complete = sources.unreadable_folders.empty();
    } else {
        plan.jobs = planner.plan_sheet();
    }
    check_outputs(plan.jobs);
    return plan;
}

Conversion plan_one_file(const FolderOptions& options, const Sources& sources) {
    check_cover_option(options, choose_format(options.convert.output, options.output));
    Conversion conversion{.outputs = {options.output}};
    for (const Source& source : sources.files) conversion.inputs.push_back(source.path);
    const std::string& first = conversion.inputs[0];
    if (options.takes_folder_covers)
        conversion.folder_covers = {first == "-" ? "" : cover_in(folder_of(first))};
    if (options.follows_emphasis_flags()) {
        Notices only_of_splitting;
        EmphasisInSheets{sheets_among(sources, options, only_of_splitting)}.apply_to(conversion);
    }
    const bool is_lone_sacd = conversion.inputs.size() == 1 && is_sacd_image(first);
    const bool may_be_sacd = std::ranges::any_of(conversion.inputs, [](const std::string& path) {
        return !can_be_read_again(path) || is_sacd_image(path);
    });
    if (!options.convert.input.area.empty() && !may_be_sacd)
        fail("--area has no effect except on an SACD image; remove it");
    if (options.tracks.empty()) return conversion;

    if (!is_lone_sacd) fail("--tracks has no effect on one output, except from an SACD image; name a folder");
    if (options.convert.start > 0 || options.convert.duration)
        fail("give either --tracks, or --start and --duration");
    const std::vector<Conversion> runs =
        split_image(images_of_sacd(first, options.convert.input.area)[0], {.numbers = options.tracks});
    if (runs.size() > 1) fail("--tracks must list neighbours to make one file; name a folder for the others");
    conversion.stretch = runs[0].stretch;
    conversion.notices = runs[0].notices;
    if (runs[0].outputs.size() == 1) conversion.cue = runs[0].cue;  // for the track's own tags
    return conversion;
}

}  // namespace bitrender
