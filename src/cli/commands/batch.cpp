#include "jobs/batch/batch.hpp"

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/reports.hpp"
#include "cli/shared_flags.hpp"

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
    const Flags own{
        {"output", "DIR", "the folder for the results", {}, false, 'o'},
        {"sweep",
         "NAME=VALUES",
         "render each of A,B,C or FROM..TO or FROM..TO:STEP; several sweeps give every combination",
         {},
         true},
        {"seeds", "VALUES", "sweep the seed, as in 1..8"},
        {"name", "TEMPLATE", "of the outputs, from {graph}, {index}, {seed} and each swept {NAME}"},
        {"spectrogram", "", "draw a PNG beside each sound"},
        {"pgm", "", "draw PGM in place of PNG"},
        picture_node_flag(),
        {"gallery", "", "draw them, and write index.html with every picture, player and parameter"}};
    return {"batch",
            "GRAPH|PRESET|DIR... -o DIR",
            1,
            SIZE_MAX,
            "Render many graphs, parameter values and seeds",
            own + graph_flags() + picture_flags() + output_flags() + shard_flags() +
                Flags{force_flag(), strict_flag()} + run_flags(),
            run,
            preset_names()};
}

}  // namespace bitrender::cli
