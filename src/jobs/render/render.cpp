#include "jobs/render/render.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/frame_picker.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/measure/spectrogram.hpp"
#include "jobs/output/gain_finder.hpp"
#include "jobs/output/option_checks.hpp"
#include "jobs/output/recorder.hpp"
#include "jobs/render/render_pictures.hpp"
#include "jobs/render/stretch.hpp"

namespace bitrender {
namespace {

OutputStage add_stage(Circuit& circuit, const RenderTarget& target, double gain,
                      const BuildContext& context) {
    const StageDefaults defaults{.decoded_rate = circuit.rate,
                                 .base_rate = circuit.rate,
                                 .decoding_gain = gain,
                                 .gain = gain,
                                 .unused_options = target.unused_options};
    return add_output_stage(circuit, *target.output, defaults, context);
}

}  // namespace

RenderJob::RenderJob(const GraphSource& graph, const RenderOptions& options, const Registry& registry)
    : graph_{graph}, options_{options}, excerpt_{excerpt_of(options)}, context_{registry, notices_} {
    WholeRender built = build_whole(graph, options, context_);
    overrides_ = std::move(built.overrides);
    circuit_ = std::move(built.circuit);
    if (const auto whole = circuit_.expected_duration(); whole && options.start)
        require_sound_in(excerpt_, *whole);
    if (!options.output.cover.empty()) circuit_.files.push_back(options.output.cover);
    std::vector<std::string> files = circuit_.files;
    if (std::erase(files, graph.path) > 0) inputs_.add_text(graph.path);
    inputs_.add(files);
}

double RenderJob::choose_gain(const RenderTarget& target, JobContext& job_context) {
    const OutputSpec& spec = *target.output;
    if (!spec.measures_level()) return 1;
    std::vector<std::string> files = circuit_.files;
    std::erase(files, graph_.path);  // it is in memory, like the cover
    std::erase(files, options_.output.cover);
    require_second_reading(files, spec);

    Notices notices;  // the job has them already
    const BuildContext context{context_.registry, notices};
    Circuit circuit = build_circuit(graph_, overrides_, context);
    const OutputStage stage = add_stage(circuit, target, 1, context);
    double gain = 1;
    inputs_.explain_failure_of([&] { gain = find_gain(circuit, stage, spec, job_context); });
    if (gain == any_gain) return 1;
    note_found_gain(gain, 1, spec, notices_);
    return gain;
}

void RenderJob::add_grid_pictures(OutputSet& outputs, std::vector<std::string>& paths) {
    const std::vector<size_t> units = circuit_.upstream_of(circuit_.output);
    const auto grid =
        std::ranges::find_if(units, [&](size_t unit) { return circuit_.format(unit).frames.columns > 0; });
    if (grid == units.end())
        fail(
            "--grid needs a two-dimensional automaton, and this graph has none; --spectrogram draws the "
            "others");
    const SignalFormat signal = circuit_.format(*grid);
    const auto draw = [&, layout = signal.frames,
                       is_png = wants_png(options_.grid)](const FramePicker::Picked& frame) {
        if (frame.generation % options_.grid_every != 0) return;
        const Picture picture = grid_picture(layout, frame.values);
        paths.push_back(fmt::format("{}-{:05}.{}", without_extension(options_.grid), frame.generation,
                                    extension_of(options_.grid)));
        protect_inputs(circuit_.files, {paths.back()});
        outputs.add_to_series(paths.back(), is_png ? encode_png(picture) : encode_pgm(picture));
    };
    circuit_.add_sink(*grid, [draw, picker = FramePicker{excerpt_, signal.rate}](
                                 const Buffer& block) mutable { picker.pick(block, draw); });
}

Report RenderJob::run(const RenderTarget& target, JobContext& job_context) {
    const std::string& output = target.path;
    if (output.empty() && options_.spectrogram.empty() && options_.grid.empty() && options_.waveform.empty())
        fail("there is nothing to write; name an output");
    for (const std::string& picture : {options_.spectrogram, options_.waveform}) {
        if (!output.empty() && canonical_path(output) == canonical_path(picture))
            fail("{}: the sound and its picture need different names", output);
    }
    require_png(options_.waveform, "a waveform");
    protect_inputs(circuit_.files,
                   {output, options_.spectrogram, options_.waveform, target.portrait, target.facts});
    Report report;
    std::optional<OutputStage> stage;
    if (target.output) {
        check_render_options(*target.output);
        stage = add_stage(circuit_, target, choose_gain(target, job_context), context_);
    }
    stop_after(excerpt_, circuit_);
    std::optional<Recorder> recorder;
    if (stage) {
        recorder.emplace(circuit_,
                         Recorder::Spec{.output = *target.output,
                                        .stage = *stage,
                                        .tracks = {{.path = output}},
                                        .threads = job_context.threads().size(),
                                        .excerpt = excerpt_},
                         notices_);
    }
    OutputSet outputs;
    RenderPictures pictures{circuit_,
                            {.options = options_,
                             .target = target,
                             .excerpt = excerpt_,
                             .sound = stage ? stage->unit : circuit_.output},
                            outputs,
                            context_};
    if (!options_.grid.empty()) add_grid_pictures(outputs, report.pictures);

    Duration length;
    inputs_.explain_failure_of([&] { length = job_context.run(circuit_, notices_); });
    if (options_.start) require_sound_in(excerpt_, length);
    if (recorder) recorder->finish(report, outputs);
    pictures.finish(length, report, notices_);
    const Delivery delivery{.inputs = inputs_, .is_strict = options_.output.strict, .entry = target.entry};
    delivery.complete(outputs, notices_);
    report.notices = notices_.all();
    return report;
}

Report render_to_file(const GraphSource& graph, const ChoosePath& choose_path, const RenderOptions& options,
                      const RunOptions& run) {
    RenderJob job{graph, options, *run.registry};
    const std::string path = choose_path(job.circuit().format(job.circuit().output).kind);
    JobContext job_context{run};
    if (path.empty()) return job.run({}, job_context);
    const OutputSpec output = parse_output_options(options.output, choose_format(options.output, path));
    return job.run({.path = path, .output = &output}, job_context);
}

Report render(const GraphSource& graph, const std::string& output, const RenderOptions& options,
              const RunOptions& run) {
    return render_to_file(
        graph, [&](Kind) { return output; }, options, run);
}

}  // namespace bitrender
