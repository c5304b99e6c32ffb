#include "jobs/render/render.hpp"

#include "base/fail.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/measure/spectrogram.hpp"
#include "jobs/output/recorder.hpp"

namespace bitrender {

RenderJob::RenderJob(const GraphSource& graph, const RenderOptions& options, const Registry& registry)
    : options_{options},
      context_{registry, notices_},
      circuit_{build_circuit(graph, options.overrides, context_)} {
    if (!options.output.cover.empty()) circuit_.files.push_back(options.output.cover);
    std::vector<std::string> files = circuit_.files;
    if (std::erase(files, graph.path) > 0) inputs_.add_text(graph.path);
    inputs_.add(files);
}

void RenderJob::add_grid_pictures(OutputSet& outputs, std::vector<std::string>& paths) {
    const std::vector<size_t> units = circuit_.upstream_of(circuit_.output);
    const auto grid =
        std::ranges::find_if(units, [&](size_t unit) { return circuit_.format(unit).frames.columns > 0; });
    if (grid == units.end())
        fail(
            "--grid needs a two-dimensional automaton, and this graph has none; --spectrogram draws the "
            "others");
    circuit_.add_sink(*grid, [&, layout = circuit_.format(*grid).frames, is_png = wants_png(options_.grid),
                              generation = size_t{0}](const Buffer& block) mutable {
        for (size_t i = 0; i < block.frame_count(); ++i, ++generation) {
            if (generation % options_.grid_every != 0) continue;
            const Picture picture = grid_picture(layout, block.frame(i).values);
            paths.push_back(fmt::format("{}-{:05}.{}", without_extension(options_.grid), generation,
                                        extension_of(options_.grid)));
            protect_inputs(circuit_.files, {paths.back()});
            outputs.add_to_series(paths.back(), is_png ? encode_png(picture) : encode_pgm(picture));
        }
    });
}

Report RenderJob::run(const std::string& output, JobContext& job_context, bool refuses_idle_options,
                      FolderRecord::Entry* entry) {
    if (output.empty() && options_.spectrogram.empty() && options_.grid.empty())
        fail("there is nothing to write; name an output");
    if (!output.empty() && canonical_path(output) == canonical_path(options_.spectrogram))
        fail("{}: the sound and its picture need different names", output);
    protect_inputs(circuit_.files, {output, options_.spectrogram});
    Report report;
    std::optional<Recorder> recorder;
    if (!output.empty()) {
        const Format& format = choose_format(options_.output, output);
        check_options(options_.output, format);
        const OutputStage stage =
            add_output_stage(circuit_, format, options_.output,
                             {circuit_.rate, circuit_.rate, 1, {}, refuses_idle_options}, context_);
        recorder.emplace(circuit_, Recorder::Spec{format, options_.output, stage, {{output}}}, notices_);
    }
    std::optional<Spectrogram> spectrogram;
    OutputSet outputs;
    OutputFile* picture = nullptr;
    if (!options_.spectrogram.empty()) {
        wants_png(options_.spectrogram);
        const size_t unit = options_.picture.node.empty() ? driving_frames(circuit_, circuit_.output)
                                                          : circuit_.find(options_.picture.node);
        spectrogram.emplace(circuit_, unit, circuit_.rate, options_.picture, context_);
        picture = &outputs.open(options_.spectrogram);
    }
    if (!options_.grid.empty()) add_grid_pictures(outputs, report.pictures);

    Duration length;
    inputs_.explain_failure_of([&] { length = job_context.run(circuit_, notices_); });
    if (recorder) {
        recorder->finish(report);
        outputs.add(recorder->files().front());
    }
    if (picture) {
        picture->write(spectrogram->encode(wants_png(options_.spectrogram), length, notices_));
        report.pictures.push_back(options_.spectrogram);
    }
    Delivery{.inputs = inputs_, .is_strict = options_.output.strict, .entry = entry}.complete(outputs,
                                                                                              notices_);
    report.notices = notices_.all();
    return report;
}

Report render(const GraphSource& graph, const std::string& output, const RenderOptions& options,
              const RunOptions& run) {
    RenderJob job{graph, options, *run.registry};
    JobContext job_context{run};
    return job.run(output, job_context, true);
}

}  // namespace bitrender
