#include "jobs/render/render.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/reports.hpp"
#include "cli/shared_flags.hpp"
#include "io/file/paths.hpp"

namespace bitrender::cli {
namespace {

/// The graph's own name, in the working folder or in the one given.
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
    const RenderOptions options{
        overrides_of(command_line),       output_options(command_line),
        command_line.text("spectrogram"), picture_options(command_line, command_line.has("spectrogram")),
        command_line.text("grid"),        command_line.whole("grid-every", {1, 1e9}).value_or(1)};
    const RunOptions how = run_options(command_line);
    const GraphSource graph = load_graph(command_line.operands[0]);

    std::string output = command_line.text("output");
    const bool draws_only = output.empty() && (command_line.has("spectrogram") || command_line.has("grid"));
    const bool is_named = draws_only || (!output.empty() && !output.ends_with('/') && !is_folder(output));
    if (draws_only)
        command_line.refuse(output_flags(), "on pictures alone; to get the sound too, add -o, or else");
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
    const Flags own{
        {"output",
         "FILE",
         "the sound; - is standard output; by default named after the graph",
         {},
         false,
         'o'},
        {"spectrogram", "FILE",
         "draw the frames that drive the sound, or else its spectrum, as .png or .pgm"},
        picture_node_flag(),
        {"grid", "FILE", "draw each generation of a two-dimensional automaton, as FILE-00000.png and so on"},
        {"grid-every", "N", "draw only every Nth generation"}};
    return {"render",
            "GRAPH|PRESET|- [-o FILE|-]",
            1,
            1,
            "Render a graph to a sound file",
            own + graph_flags() + picture_flags() + output_flags() + Flags{force_flag(), strict_flag()} +
                run_flags(),
            run,
            preset_names()};
}

}  // namespace bitrender::cli
