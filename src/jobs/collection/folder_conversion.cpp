#include "jobs/collection/folder_conversion.hpp"

#include "base/fail.hpp"
#include "base/json.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/album_gain.hpp"
#include "jobs/convert/decoding_gain.hpp"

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
    : options_{options},
      format_{format_of(options)},
      folder_record_{options.output, options.forces},
      plan_{plan_folder(options, format_, folder_record_, notices)},
      spec_{options.convert, format_, jobs() == 1 ? UnusedOptions::refuse : UnusedOptions::ignore},
      watches_(jobs()) {}

const InputWatch& FolderConversion::watch_of(size_t job) {
    std::optional<InputWatch>& watch = watches_[job];
    if (!watch) {
        watch = plan_.jobs[job].cue ? plan_.cue_watch : InputWatch{};
        watch_inputs(plan_.jobs[job], spec_, *watch);
    }
    return *watch;
}

Recipe FolderConversion::recipe_of(size_t job) {
    const Conversion& conversion = plan_.jobs[job];
    const ConvertOptions& convert = options_.convert;
    const InputOptions& input = convert.input;
    Recipe recipe{
        .settings = spec_.output.signature + plan_.cue_text +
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

double FolderConversion::measure_gain(size_t job, JobContext& job_context) {
    return folder_record_.remember(
        recipe_of(job), [&] { return measure_decoding_gain(plan_.jobs[job], spec_, job_context); });
}

void FolderConversion::convert(size_t job, JobContext& job_context, Outcome& outcome) {
    const bool is_strict = spec_.output.is_strict;
    FolderRecord::Entry entry{folder_record_, plan_.jobs[job].outputs, recipe_of(job)};
    if (entry.is_up_to_date(is_strict)) {
        // Its gain may have been measured long ago, and the source changed since.
        Notices notices;
        watch_of(job).check(notices);
        outcome.report.notices = notices.all();
        outcome.status = Outcome::Status::skipped;
        return;
    }
    entry.make_folders();
    const Delivery delivery{.inputs = watch_of(job), .is_strict = is_strict, .entry = &entry};
    outcome.report = run_conversion(plan_.jobs[job], spec_, delivery, job_context);
}

void FolderConversion::run(Shard shard, JobContext& job_context, const OnOutcome& on_outcome) {
    if (spec_.may_fit_gain()) {
        const auto measure = [this](size_t job, JobContext& part) { return measure_gain(job, part); };
        share_album_gains(plan_.jobs, shard, measure, job_context);
    }
    job_context.restart_progress();
    job_context.for_each_job(shard.size(jobs()), [&](size_t own, JobContext& part) {
        const Conversion& job = plan_.jobs[shard.job(own)];
        Outcome outcome{.job = Value{}.set("inputs", Value::List(job.inputs.begin(), job.inputs.end())),
                        .outputs = job.outputs};
        outcome.attempt([&] { convert(shard.job(own), part, outcome); });
        on_outcome(outcome);
    });
}

}  // namespace bitrender
