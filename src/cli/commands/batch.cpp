#include "jobs/batch/batch.hpp"

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/graph_flags.hpp"
#include "cli/job_report.hpp"
#include "cli/output_flags.hpp"
#include "cli/picture_flags.hpp"
#include "cli/run_flags.hpp"
#include "cli/shard_flags.hpp"
#include "cli/tally.hpp"

namespace bitrender::cli {
namespace {

std::vector<Sweep> sweeps_of(const CommandLine& command_line) {
    std::vector<Sweep> sweeps;
    for (const std::string& text : command_line.all("sweep")) {
        const size_t equals = text.find('=');
        if (equals == 0 || equals == std::string::npos)
            fail("--sweep {}: write NAME=A,B,C or NAME=FROM..TO or NAME=FROM..TO:STEP", text);
        sweeps.emplace_back(std::string{trim(text.substr(0, equals))}, text.substr(equals + 1));
    }
    if (command_line.has("seeds")) sweeps.emplace_back("seed", command_line.text("seeds"));
    for (const Sweep& sweep : sweeps) {
        if (same_name(sweep.name(), "seed") || same_name(sweep.name(), "duration"))
            command_line.refuse({{lower(sweep.name())}}, "when it is swept");
    }
    return sweeps;
}

BatchPictures pictures_of(const CommandLine& command_line) {
    if (command_line.has("gallery")) {
        command_line.refuse({{"pgm"}}, "on a gallery, which shows PNG");
        return BatchPictures::png;
    }
    if (command_line.has("spectrogram"))
        return command_line.has("pgm") ? BatchPictures::pgm : BatchPictures::png;
    command_line.refuse({{"pgm"}}, "without --spectrogram");
    return BatchPictures::none;
}

ExitStatus run(const CommandLine& command_line) {
    if (!command_line.has("output")) fail("there is no output; name a folder with -o");
    const BatchPictures pictures = pictures_of(command_line);
    const BatchOptions options{
        .graphs = command_line.operands,
        .folder = command_line.text("output"),
        .sweeps = sweeps_of(command_line),
        .name_template = command_line.text("name"),
        .pictures = pictures,
        .render = {.overrides = overrides_of(command_line),
                   .output = output_options(command_line),
                   .picture = picture_options(command_line, pictures != BatchPictures::none)},
        .has_waveforms = command_line.has("waveform"),
        .has_gallery = command_line.has("gallery"),
        .forces = command_line.has("force")};
    const RunOptions how = run_options(command_line);
    Notices notices;
    const Batch batch{options, *how.registry, notices};
    tell_notices(notices.all(), command_line);
    if (command_line.has("print-jobs")) return print_jobs(command_line, batch.jobs());

    const bool prints_lines = command_line.has("json") || isatty(1) == 0;
    JobContext job_context{how};
    Tally tally{command_line};
    tally.add_search(batch.is_complete(), notices.all());
    batch.run(shard_of(command_line), job_context, [&](const Outcome& outcome) {
        tally.add(outcome, outcome.outputs[0], 1);
        if (prints_lines) print(to_json(to_value(outcome)) + "\n");
    });
    return tally.conclude("rendered");
}

}  // namespace

Command batch_command() {
    const FlagGroup destination{
        "Destination",
        {{.name = "output", .value = "DIR", .help = "folder to write the files into", .letter = 'o'},
         {"name", "TEMPLATE",
          "pattern for the file names, which may use {graph}, {index}, {seed} and each swept {NAME}"}}};
    const FlagGroup sweeps{"Sweeps",
                           {{.name = "sweep",
                             .value = "NAME=VALUES",
                             .help = "render once for each value of a parameter, given as A,B,C or FROM..TO "
                                     "or FROM..TO:STEP; several sweeps give every combination",
                             .repeats = true},
                            {"seeds", "VALUES", "render once for each seed, as in 1..8"}}};
    const Flags pictures{
        {"spectrogram", "", "draw a spectrogram as PNG beside each sound file"},
        {"pgm", "", "write the spectrograms as PGM instead of PNG"},
        picture_node_flag(),
        {"waveform", "", "draw each sound's samples beside it, as NAME.waveform.png"},
        {"gallery", "",
         "draw spectrograms, and write index.html, which shows each job and plays all at an even level"}};
    return {.name = "batch",
            .operands = "GRAPH|PRESET|DIR... -o DIR",
            .fewest_operands = 1,
            .most_operands = SIZE_MAX,
            .summary = "Render many graphs, parameter values and seeds",
            .examples = {{"Render a tone at three frequencies",
                          "batch tone --sweep frequency=100,1000,10000 -o tones"},
                         {"Try four seeds, and make a web page to compare them",
                          "batch triangles --seeds 1..4 --duration 2 --gallery -o seeds"},
                         {"Render every graph in a folder", "batch graphs -o sounds --format flac"}},
            .flag_groups = {destination, sweeps, graph_flags(), output_flags(), one_bit_flags(), tag_flags(),
                            picture_flags(pictures), shard_flags(), safety_flags(), run_flags()},
            .run = run,
            .operand_words = preset_names()};
}

}  // namespace bitrender::cli
