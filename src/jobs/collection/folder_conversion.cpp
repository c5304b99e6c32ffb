#include "jobs/collection/folder_conversion.hpp"

#include <algorithm>
#include <set>
#include "base/fail.hpp"
#include "base/json.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/album_gain.hpp"
#include "jobs/collection/file_copy.hpp"
#include "jobs/collection/image.hpp"
#include "jobs/convert/decoding_gain.hpp"

namespace bitrender {
namespace {

const Format& format_of(const FolderOptions& options) {
    const std::string no_path;
    const Format& format = choose_format(options.convert.output, no_path);
    if (options.convert.output.format.empty() && format.name != "dsf")
        fail("a folder of outputs needs --format, such as --format dsf or --format flac");
    return format;
}

using Action = PlannedJob::Action;

bool has_any_output(const Conversion& conversion) {
    return std::ranges::any_of(conversion.outputs, path_exists);
}

/// A dry run needs gains only to tell whether existing files are up to date.
void forget_unwritten_albums(std::vector<Conversion>& conversions) {
    std::set<std::string> written;
    for (const Conversion& conversion : conversions) {
        if (has_any_output(conversion)) written.insert(conversion.album);
    }
    for (Conversion& conversion : conversions) {
        if (!written.contains(conversion.album)) conversion.album.clear();
    }
}

UnusedOptions unused_options_of(const FolderPlan& plan) {
    const bool is_lone_conversion = plan.jobs.size() == 1 && plan.jobs[0].action == Action::convert;
    return is_lone_conversion ? UnusedOptions::refuse : UnusedOptions::ignore;
}

}  // namespace

FolderConversion::FolderConversion(const FolderOptions& options, Notices& notices)
    : options_{options},
      format_{format_of(options)},
      folder_record_{
          options.output, options.forces,
          options.is_dry_run ? FolderRecord::Access::read_only : FolderRecord::Access::read_and_write},
      plan_{plan_folder(options, format_, folder_record_, notices)},
      spec_{options.convert, format_, unused_options_of(plan_)},
      watches_(jobs()) {}

const InputWatch& FolderConversion::watch_of(size_t job) {
    std::optional<InputWatch>& watch = watches_[job];
    if (watch) return *watch;
    const PlannedJob& planned = plan_.jobs[job];
    watch = planned.conversion.cue ? plan_.sheet_watch : InputWatch{};
    if (!planned.sheet_path.empty()) watch->add_text(planned.sheet_path);
    if (planned.action == Action::copy) {
        watch->add(planned.conversion.inputs);
    } else {
        watch_inputs(planned.conversion, spec_, *watch);
    }
    return *watch;
}

std::string FolderConversion::settings_of(const PlannedJob& job) const {
    if (job.action == Action::copy) return "copy";
    const Conversion& conversion = job.conversion;
    const ConvertOptions& convert = options_.convert;
    const InputOptions& input = convert.input;
    const Stretch stretch =
        conversion.stretch.value_or(Stretch{.start = convert.start, .duration = convert.duration});
    std::string emphasis;
    for (const auto& [file, flags] : conversion.emphasis_in_sheets)
        emphasis += fmt::format("{} {}\n", file, std::ranges::count(flags, false));
    return spec_.output.signature + job.sheet_text + conversion.area + emphasis +
           to_json(Value::List{format_.name, stretch.start, stretch.duration.value_or(-1), input.format,
                               input.rate, input.channels, input.bits, input.layout, input.bit_order,
                               name_of(input.kind), options_.cue_encoding,
                               conversion.decoding_gain.value_or(usual_decoding_gain)});
}

Recipe FolderConversion::recipe_of(size_t job) {
    const PlannedJob& planned = plan_.jobs[job];
    const Conversion& conversion = planned.conversion;
    Recipe recipe{
        .settings = settings_of(planned), .sources = watch_of(job), .reads_part = planned.reads_part};
    if (conversion.cue) {
        const Tags& tags = conversion.cue->tracks[0].tags;
        recipe.disc = Recipe::Disc{
            .identity = canonical_path(conversion.inputs[0]) + tags.first("ALBUM") + tags.first("DISCID"),
            .number = tags.first("DISCNUMBER"),
            .fingerprint = [&] { return fingerprint_of_disc(conversion, options_.convert.input); }};
    }
    return recipe;
}

void FolderConversion::find_album_gains(Shard shard, JobContext& job_context) {
    std::vector<Conversion> conversions;
    conversions.reserve(jobs());
    for (const PlannedJob& job : plan_.jobs) conversions.push_back(job.conversion);
    if (options_.is_dry_run) forget_unwritten_albums(conversions);
    const auto measure = [this](size_t job, JobContext& part) {
        part.start_job(plan_.jobs[job].conversion.inputs[0]);
        return folder_record_.remember(
            recipe_of(job), [&] { return measure_decoding_gain(plan_.jobs[job].conversion, spec_, part); });
    };
    share_album_gains(conversions, shard, measure, job_context);
    for (size_t job = 0; job < jobs(); ++job) plan_.jobs[job].conversion = std::move(conversions[job]);
}

void FolderConversion::carry_out(size_t job, JobContext& job_context, Outcome& outcome) {
    const PlannedJob& planned = plan_.jobs[job];
    const Conversion& conversion = planned.conversion;
    if (planned.action == Action::fail) fail("{}", planned.error);
    const bool is_strict = spec_.output.is_strict;
    FolderRecord::Entry entry{folder_record_, conversion.outputs, recipe_of(job)};
    if (entry.is_up_to_date(is_strict)) {
        // Its gain may have been measured long ago, and the source changed since.
        Notices notices;
        watch_of(job).check(notices);
        outcome.report.notices = notices.all();
        outcome.status = Outcome::Status::skipped;
        return;
    }
    if (options_.is_dry_run) {
        if (planned.action == Action::convert)
            outcome.report.notices = rehearse_conversion(conversion, spec_, job_context);
        return;
    }
    entry.make_folders();
    const Delivery delivery{.inputs = watch_of(job), .is_strict = is_strict, .entry = &entry};
    if (planned.action == Action::copy) {
        const CopyCheck check = spec_.output.verifies ? CopyCheck::read_back : CopyCheck::none;
        outcome.report.notices = copy_file(conversion.inputs[0], conversion.outputs[0], check, delivery);
    } else {
        outcome.report = run_conversion(conversion, spec_, delivery, job_context);
    }
}

void FolderConversion::run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome) {
    if (spec_.may_fit_gain()) find_album_gains(shard, job_context);
    job_context.restart_progress();
    job_context.for_each_job(shard.size(jobs()), [&](size_t own, JobContext& part) {
        const PlannedJob& job = plan_.jobs[shard.job(own)];
        part.start_job(job.conversion.inputs[0]);
        Outcome outcome = outcome_of(job.conversion);
        outcome.is_copy = job.action == Action::copy;
        outcome.attempt([&] { carry_out(shard.job(own), part, outcome); });
        on_outcome(outcome);
    });
}

Outcome outcome_of(const Conversion& conversion) {
    return {.job = Value{}.set("inputs", Value::List(conversion.inputs.begin(), conversion.inputs.end())),
            .outputs = conversion.outputs};
}

}  // namespace bitrender
