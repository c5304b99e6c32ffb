#include <algorithm>

#include "base/fail.hpp"
#include "cli/collection_flags.hpp"
#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/job_report.hpp"
#include "cli/output_flags.hpp"
#include "cli/run_flags.hpp"
#include "cli/shard_flags.hpp"
#include "cli/tally.hpp"
#include "io/file/paths.hpp"
#include "jobs/collection/folder_conversion.hpp"
#include "jobs/collection/sources.hpp"
#include "jobs/common/input_protection.hpp"

namespace bitrender::cli {
namespace {

ExitStatus describe_one_file(const Conversion& conversion, const FolderOptions& options,
                             const CommandLine& command_line) {
    const ConvertSpec spec{options.convert, choose_format(options.convert.output, options.output),
                           UnusedOptions::refuse};
    protect_inputs(conversion.inputs, conversion.outputs);
    Outcome outcome = outcome_of(conversion);
    const RunOptions how = run_options(command_line);
    JobContext job_context{how};
    outcome.report.notices = rehearse_conversion(conversion, spec, job_context);
    tell_notices(outcome.report.notices, command_line);
    if (command_line.has("json")) return print_json(to_value(outcome).set("dry_run", true));
    print_planned(outcome);
    return done;
}

ExitStatus to_one_file(const FolderOptions& options, const CommandLine& command_line) {
    command_line.refuse(shard_flags().flags + folder_flags().flags + Flags{{"split"}}, "on a single output");
    if (options.takes_all_areas)
        fail("{}: --area all writes a folder for each area; name a folder", options.output);
    require_no_terminal(options.output, options.convert.output);
    Notices notices;
    const Sources sources = find_sound(options.inputs, options.convert.input, "", notices);
    note_left_alone(sources.others, notices);
    Conversion conversion = plan_one_file(options, sources);
    for (const Notice& notice : notices.all()) conversion.notices.push_back(notice);
    if (options.is_dry_run) return describe_one_file(conversion, options, command_line);
    report_one(convert_to_file(conversion, options.convert, run_options(command_line)), command_line);
    return sources.unreadable_folders.empty() ? done : differs_or_partly_failed;
}

bool names_sound_file(const std::string& output) {
    return is_stream(output) || (format_for_path(output) && !is_folder(output));
}

ExitStatus to_folder(const FolderOptions& options, const CommandLine& command_line) {
    if (names_sound_file(options.output)) {
        fail("{}: there are several outputs to write; name a folder{}", options.output,
             options.cue.empty() && !options.splits ? ", or add --join to make one file" : "");
    }
    if (options.is_gapless || !options.cue.empty())
        command_line.refuse(stretch_flags().flags, "with --gapless or --cue");
    if (std::ranges::none_of(options.inputs, is_folder))
        command_line.refuse({{"extras"}}, "without a folder of inputs");
    Notices notices;
    FolderConversion conversion{options, notices};
    tell_notices(notices.all(), command_line);
    if (command_line.has("print-jobs")) return print_jobs(command_line, conversion.jobs());

    const RunOptions how = run_options(command_line);
    JobContext job_context{how};
    Tally tally{command_line};
    tally.add_search(conversion.is_complete(), notices.all());
    std::mutex mutex;
    std::map<std::string, Value> results;  // sorted by output, whichever job ends first
    conversion.run(shard_of(command_line), job_context, [&](const Outcome& outcome) {
        tally.add(outcome, outcome.job["inputs"].list()[0].text(), outcome.outputs.size());
        const std::lock_guard lock{mutex};
        if (command_line.has("json")) results[outcome.outputs[0]] = to_value(outcome);
        if (options.is_dry_run && !command_line.has("json")) print_planned(outcome);
    });
    Value::List jobs;
    for (auto& result : results) jobs.push_back(std::move(result.second));
    Value summary = tally.counts().set("jobs", jobs);
    if (options.is_dry_run) summary.set("dry_run", true);
    add_notices(notices.all(), summary);
    if (command_line.has("json")) print_json(summary);
    const ExitStatus status = tally.conclude(options.is_dry_run ? "to convert" : "converted");
    // A lone file or cue sheet that fails is an error like any other.
    const bool is_lone_job = conversion.jobs() == 1 && std::ranges::none_of(options.inputs, is_folder);
    return status != done && is_lone_job ? failed : status;
}

/// Whether the one input gives one output. An image gives tracks, unless the output is named like a sound
/// file.
bool makes_one_file(const FolderOptions& options) {
    if (!options.cue.empty() || options.splits || options.inputs.size() > 1 || is_folder(options.inputs[0]))
        return false;
    return names_sound_file(options.output) || !is_sacd_image(options.inputs[0]);
}

ExitStatus run(const CommandLine& command_line) {
    const FolderOptions options = folder_options(command_line);
    if (options.inputs.empty() && options.cue.empty())
        fail("there is nothing to convert; name a file, a folder, or - for standard input");
    if (options.output.empty()) fail("there is no output; name a file or a folder with -o");
    if (options.cue.empty() && !options.splits)
        command_line.refuse({{"cue-encoding"}}, "without --cue or --split");
    if (!options.cue.empty()) command_line.refuse({{"join"}, {"split"}}, "with --cue, which splits");
    if (!options.cue.empty()) command_line.refuse({{"area"}, {"lossy"}}, "with --cue");

    const bool names_folder = options.output.ends_with('/') || is_folder(options.output);
    if (command_line.has("join") && names_folder) fail("{}: --join makes one file; name it", options.output);
    const bool is_one_file = command_line.has("join") || (!names_folder && makes_one_file(options));
    return is_one_file ? to_one_file(options, command_line) : to_folder(options, command_line);
}

}  // namespace

Command convert_command() {
    const FlagGroup destination{"Destination",
                                {{.name = "output",
                                  .value = "PATH",
                                  .help = "file or folder to write, or - for standard output",
                                  .letter = 'o'}}};
    FlagGroup safety = safety_flags();
    safety.flags.push_back(
        {"dry-run", "", "list what would be read, written, copied and skipped, and write nothing"});
    FlagGroup tags = tag_flags();
    std::ranges::find(tags.flags, "cover", &Flag::name)->help +=
        "; or auto, to give each file that has no cover its folder's picture named cover, folder or front";
    tags.flags.push_back({"no-tags", "", "do not copy the source's tags and pictures"});
    return {.name = "convert",
            .operands = "INPUT...|DIR|- -o FILE|DIR|-",
            .most_operands = SIZE_MAX,
            .summary = "Convert between PCM and DSD, rates and containers",
            .examples = {{"Convert DSD to FLAC at 176.4 kHz", "convert song.dsf -o song.flac --rate 176400"},
                         {"Convert a folder to DSD, without clicks between its tracks",
                          "convert album -o album-dsd --format dsf --gapless"},
                         {"Convert a whole collection, with its SACD and CD images, covers and logs",
                          "convert music -o music-flac --format flac --split --extras --cover auto"}},
            .flag_groups = {destination, album_flags(), folder_flags(), stretch_flags(), output_flags(),
                            conversion_flags(), one_bit_flags(), tags, input_flags(), shard_flags(), safety,
                            run_flags()},
            .run = run};
}

}  // namespace bitrender::cli
