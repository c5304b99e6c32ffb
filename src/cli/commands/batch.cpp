#include "jobs/batch/batch.hpp"

#include "base/fail.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/reports.hpp"
#include "cli/shared_flags.hpp"

namespace bitrender::cli {
namespace {

std::vector<Sweep> sweeps_of(const Arguments& arguments) {
    std::vector<Sweep> sweeps;
    for (const std::string& text : arguments.all("sweep")) {
        const size_t equals = text.find('=');
        if (equals == 0 || equals == std::string::npos)
            fail("--sweep {}: write NAME=A,B,C or NAME=FROM..TO or NAME=FROM..TO:STEP", text);
        sweeps.emplace_back(std::string{trim(text.substr(0, equals))}, text.substr(equals + 1));
    }
    if (arguments.has("seeds")) sweeps.emplace_back("seed", arguments.text("seeds"));
    for (const Sweep& sweep : sweeps) {
        if (same_name(sweep.name(), "seed") || same_name(sweep.name(), "duration"))
            arguments.refuse({{lower(sweep.name())}}, "when it is swept");
    }
    return sweeps;
}

ExitStatus run(const Arguments& arguments) {
    if (!arguments.has("output")) fail("there is no output; name a folder with -o");
    const bool draws = arguments.has("spectrogram") || arguments.has("gallery");
    if (arguments.has("gallery") || !draws)
        arguments.refuse({{"pgm"}}, draws ? "on a gallery, which shows PNG" : "without --spectrogram");
    const BatchOptions options{
        arguments.operands,
        arguments.text("output"),
        sweeps_of(arguments),
        arguments.text("name"),
        !draws                 ? ""
        : arguments.has("pgm") ? "pgm"
                               : "png",
        {overrides_of(arguments), output_options(arguments), "", picture_options(arguments, draws)},
        arguments.has("gallery"),
        arguments.has("force")};
    const RunOptions how = run_options(arguments);
    Notices notices;
    const Batch batch{options, *how.registry, notices};
    tell_notices(notices.all(), arguments);
    if (arguments.has("print-jobs")) return print_jobs(arguments, batch.jobs());

    const bool prints_lines = arguments.has("json") || isatty(1) == 0;
    JobContext job_context{how};
    Tally tally{arguments};
    tally.add_search(batch.is_complete(), notices.all());
    batch.run(shard_of(arguments), job_context, [&](const Outcome& outcome) {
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
