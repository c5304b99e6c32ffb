#include "jobs/render/render.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/graph_flags.hpp"
#include "cli/job_report.hpp"
#include "cli/output_flags.hpp"
#include "cli/picture_flags.hpp"
#include "cli/run_flags.hpp"
#include "io/file/paths.hpp"

namespace bitrender::cli {
namespace {

/// Names the output after the graph, in the folder that -o gives or else in the working folder.
std::string usual_output(const GraphSource& graph, Kind kind, const std::string& folder,
                         const RenderOptions& options, const CommandLine& command_line) {
    if (command_line.operands[0] == "-")
        fail("a graph from standard input has no name to give its sound; name a file with -o");
    const bool is_sound = kind == Kind::pcm || kind == Kind::bits;
    const std::string extension =
        is_sound || command_line.has("format") ? choose_format(options.output, "").extensions[0] : "txt";
    std::string path = join_path(folder, without_extension(name_of_file(graph.origin)) + "." + extension);
    if (path_exists(path) && !command_line.has("force"))
        fail("{}: this file exists; name the output with -o, or add --force", path);
    make_folders(folder);
    return path;
}

ExitStatus run(const CommandLine& command_line) {
    if (!command_line.has("grid")) command_line.refuse({{"grid-every"}}, "without --grid");
    const RenderOptions options{.overrides = overrides_of(command_line),
                                .output = output_options(command_line),
                                .spectrogram = command_line.text("spectrogram"),
                                .picture = picture_options(command_line, command_line.has("spectrogram")),
                                .grid = command_line.text("grid"),
                                .grid_every = command_line.whole("grid-every", {1, 1e9}).value_or(1),
                                .start = command_line.seconds("start"),
                                .waveform = command_line.text("waveform")};
    const RunOptions how = run_options(command_line);
    const GraphSource graph = load_graph(command_line.operands[0]);

    std::string output = command_line.text("output");
    const bool draws_only = output.empty() && (command_line.has("spectrogram") || command_line.has("grid") ||
                                               command_line.has("waveform"));
    const bool is_named = draws_only || (!output.empty() && !output.ends_with('/') && !is_folder(output));
    if (draws_only)
        command_line.refuse(output_flags().flags + one_bit_flags().flags + tag_flags().flags,
                            "on pictures alone (-o would write the sound too)");
    const auto choose_path = [&](Kind kind) {
        if (!is_named) output = usual_output(graph, kind, output, options, command_line);
        require_no_terminal(output, options.output);
        return output;
    };
    const Report report = render_to_file(graph, choose_path, options, how);
    if (!is_named && !command_line.has("quiet")) tell("wrote " + output);
    return report_one(report, command_line);
}

}  // namespace

Command render_command() {
    const FlagGroup destination{
        "Destination",
        {{.name = "output",
          .value = "FILE",
          .help = "sound file to write, or - for standard output; by default it is named after the graph",
          .letter = 'o'}}};
    const Flags pictures{
        {"spectrogram", "FILE",
         "draw the frames that drive the sound (an automaton's cells, say), or else its spectrum, as .png or "
         ".pgm"},
        picture_node_flag(),
        waveform_flag(),
        {"grid", "FILE", "draw each generation of a two-dimensional automaton, as FILE-00000.png and so on"},
        {"grid-every", "N", "with --grid, draw only every Nth generation"}};
    FlagGroup graph = graph_flags();
    graph.flags.push_back(
        {"start", "TIME", "keep only what comes from this time on; --duration then counts from here"});
    return {.name = "render",
            .operands = "GRAPH|PRESET|- [-o FILE|-]",
            .fewest_operands = 1,
            .most_operands = 1,
            .summary = "Render a graph to a sound file",
            .examples = {{"Render a built-in graph, with a picture of it",
                          "render triangles -o triangles.wav --spectrogram triangles.png"},
                         {"Render a 440 Hz test tone as DSD128",
                          "render tone --set frequency=440 --rate dsd128 -o tone.dsf"},
                         {"Render three seconds of your own graph",
                          "render graph.json --duration 3 -o take.flac"}},
            .flag_groups = {destination, graph, output_flags(), one_bit_flags(), tag_flags(),
                            picture_flags(pictures), safety_flags(), run_flags()},
            .run = run,
            .operand_words = preset_names()};
}

}  // namespace bitrender::cli
