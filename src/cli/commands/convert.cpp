#include <algorithm>

#include "base/fail.hpp"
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

namespace bitrender::cli {
namespace {

ExitStatus to_one_file(const FolderOptions& options, const CommandLine& command_line) {
    command_line.refuse(shard_flags().flags, "on a single output");
    require_no_terminal(options.output, options.convert.output);
    Notices notices;
    const Sources sources = find_sound(options.inputs, options.convert.input, "", notices);
    Conversion conversion{.outputs = {options.output}, .notices = notices.all()};
    for (const Source& source : sources.files) conversion.inputs.push_back(source.path);
    report_one(convert_to_file(conversion, options.convert, run_options(command_line)), command_line);
    return sources.unreadable_folders.empty() ? done : differs_or_partly_failed;
}

ExitStatus to_folder(const FolderOptions& options, const CommandLine& command_line) {
    if (is_stream(options.output) || (format_for_path(options.output) && !is_folder(options.output))) {
        fail("{}: there are several outputs to write; name a folder{}", options.output,
             options.cue.empty() ? ", or add --join to make one file" : "");
    }
    if (options.is_gapless || !options.cue.empty())
        command_line.refuse(stretch_flags().flags, "with --gapless or --cue");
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
    });
    Value::List jobs;
    for (auto& result : results) jobs.push_back(std::move(result.second));
    Value summary = tally.counts().set("jobs", jobs);
    add_notices(notices.all(), summary);
    if (command_line.has("json")) print_json(summary);
    const ExitStatus status = tally.conclude("converted");
    // A lone file or cue sheet that fails is an error like any other.
    const bool is_lone_job = conversion.jobs() == 1 && std::ranges::none_of(options.inputs, is_folder);
    return status != done && is_lone_job ? failed : status;
}

ExitStatus run(const CommandLine& command_line) {
    FolderOptions options{.inputs = command_line.operands,
                          .output = command_line.text("output"),
                          .convert = source_options(command_line),
                          .is_gapless = command_line.has("gapless"),
                          .forces = command_line.has("force"),
                          .cue = command_line.text("cue"),
                          .cue_encoding = command_line.text("cue-encoding")};
    options.convert.output = output_options(command_line);
    if (!options.cue.empty()) options.cue = dash_for_standard_input(options.cue);
    if (options.cue.empty() && options.inputs.size() == 1 && extension_of(options.inputs[0]) == "cue")
        options.cue = std::exchange(options.inputs, {})[0];
    if (options.inputs.empty() && options.cue.empty())
        fail("there is nothing to convert; name a file, a folder, or - for standard input");
    if (options.output.empty()) fail("there is no output; name a file or a folder with -o");
    if (options.cue.empty()) command_line.refuse({{"cue-encoding"}}, "without --cue");
    if (!options.cue.empty()) command_line.refuse({{"join"}}, "with --cue, which splits");

    const bool names_folder = options.output.ends_with('/') || is_folder(options.output);
    if (command_line.has("join") && names_folder) fail("{}: --join makes one file; name it", options.output);
    const bool is_one_file =
        options.cue.empty() && options.inputs.size() == 1 && !is_folder(options.inputs[0]) && !names_folder;
    return is_one_file || command_line.has("join") ? to_one_file(options, command_line)
                                                   : to_folder(options, command_line);
}

}  // namespace

Command convert_command() {
    const FlagGroup destination{"Destination",
                                {{.name = "output",
                                  .value = "PATH",
                                  .help = "file or folder to write, or - for standard output",
                                  .letter = 'o'}}};
    const FlagGroup albums{
        "Albums",
        {{"gapless", "",
          "convert each folder, or the files given, as one stream and cut it into the same tracks, so that "
          "they join without a click"},
         {"join", "", "join all the inputs into one file"},
         {"cue", "FILE", "split into tracks by this cue sheet, or by the CUESHEET tag of this sound file"},
         {"cue-encoding", "NAME",
          "character encoding of the cue sheet, such as CP1251; by default it is detected"}}};
    FlagGroup tags = tag_flags();
    tags.flags.push_back({"no-tags", "", "do not copy the source's tags and pictures"});
    return {.name = "convert",
            .operands = "INPUT...|DIR|- -o FILE|DIR|-",
            .most_operands = SIZE_MAX,
            .summary = "Convert between PCM and DSD, rates and containers",
            .examples = {{"Convert DSD to FLAC at 176.4 kHz", "convert song.dsf -o song.flac --rate 176400"},
                         {"Convert a folder to DSD, without clicks between its tracks",
                          "convert album -o album-dsd --format dsf --gapless"},
                         {"Split a CD image into tracks", "convert image.cue -o tracks --format flac"}},
            .flag_groups = {destination, albums, stretch_flags(), output_flags(), one_bit_flags(), tags,
                            input_flags(), shard_flags(), safety_flags(), run_flags()},
            .run = run};
}

}  // namespace bitrender::cli
