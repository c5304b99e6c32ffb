#include "jobs/convert/conversion_pass.hpp"

#include <algorithm>

#include "io/file/paths.hpp"
#include "jobs/convert/decoding_gain.hpp"
#include "jobs/convert/pre_emphasis.hpp"
#include "jobs/convert/tracks.hpp"
#include "jobs/output/gain_finder.hpp"
#include "nodes/generators/file.hpp"

namespace bitrender {
namespace {

ConvertOptions source_of(const Conversion& conversion, ConvertOptions options) {
    if (conversion.stretch) {
        options.start = conversion.stretch->start;
        options.duration = conversion.stretch->duration;
    }
    if (!conversion.area.empty()) options.input.area = conversion.area;
    return options;
}

/// Reads inputs that do not state their length to their end. Nothing for a pipe, which that would use up.
std::optional<Position> count_samples(const std::vector<std::string>& inputs, const ConvertOptions& source,
                                      ThreadPool& threads) {
    if (!std::ranges::all_of(inputs, can_be_read_again)) return {};
    Notices notices;  // the reading that follows gives them again
    return JoinedReader{inputs, source, notices, threads}.skip(UINT64_MAX);
}

}  // namespace

ConversionPass::ConversionPass(const Conversion& conversion, const ConvertSpec& spec, double decoding_gain,
                               JobContext& job_context)
    : conversion_{conversion},
      spec_{spec},
      job_context_{job_context},
      source_{source_of(conversion, spec.source)},
      reader_{conversion.inputs, source_, notices_, job_context.threads()},
      deemphasises_{needs_deemphasis(spec.output.deemphasis, conversion, reader_)} {
    const SoundInfo& info = reader_.info();
    const Rate base_rate = base_rate_of(info.signal.rate);
    const std::string& first = conversion.inputs[0];
    circuit_.rate = info.signal.kind == Kind::pcm ? info.signal.rate : base_rate;
    Plan reading = plan_reading(reader_);
    if (!reading.length && spec.output.fade && spec.output.fade->out > 0)
        reading.length = count_samples(conversion.inputs, source_, job_context.threads());
    circuit_.output = circuit_.add_source(first == "-" ? "standard input" : first, std::move(reading));
    const StageDefaults defaults{
        .decoded_rate = 2 * base_rate,
        .base_rate = base_rate,
        .decoding_gain = decoding_gain,
        .gain = spec.output.measures_level() ? decoding_gain / usual_decoding_gain : 1,
        .source_depth = info.depth,
        .unused_options = spec.unused_options,
        .speakers = info.speakers,
        .deemphasises = deemphasises_};
    stage_ = add_output_stage(circuit_, spec.output, defaults, {job_context.registry(), notices_});
}

bool ConversionPass::fits_gain() const {
    return spec_.may_fit_gain() && !spec_.output.measures_level() && stage_.decodes &&
           stage_.rounds_to_integers();
}

double ConversionPass::usual_gain() const {
    return stage_.decodes && !stage_.modulates ? usual_decoding_gain : 1;
}

double ConversionPass::measure_gain() {
    const double gain = find_gain(circuit_, stage_, spec_.output, job_context_);
    return gain == any_gain ? any_gain : gain * usual_decoding_gain / usual_gain();
}

std::vector<Notice> ConversionPass::rehearse() {
    plan_tracks();
    return notices_.all();
}

std::vector<Track> ConversionPass::plan_tracks() {
    for (const Notice& notice : conversion_.notices) notices_.add(notice);
    std::vector<Track> tracks = tracks_of(conversion_, reader_, notices_);
    add_folder_covers(tracks, conversion_, reader_, spec_.output.tags, notices_);
    if (deemphasises_) {
        clear_pre_emphasis(tracks);
    } else {
        warn_of_mixed_pre_emphasis(conversion_, reader_, notices_);
    }
    return tracks;
}

void ConversionPass::record(OnClipping on_clipping) {
    recorder_.emplace(circuit_,
                      Recorder::Spec{.output = spec_.output,
                                     .stage = stage_,
                                     .tracks = plan_tracks(),
                                     .on_clipping = on_clipping,
                                     .threads = job_context_.threads().size()},
                      notices_);
    job_context_.run(circuit_, notices_);
}

double ConversionPass::gain_for_recorded_peak() const {
    return gain_for_peak(recorder_->peak() / stage_.gain, usual_decoding_gain, stage_.depth);
}

Report ConversionPass::commit(const Delivery& delivery) {
    if (fits_gain() && stage_.gain < usual_decoding_gain) notices_.note(explain_lowered_gain(stage_.gain));
    if (spec_.output.measures_level()) note_found_gain(stage_.gain, usual_gain(), spec_.output, notices_);
    Report report;
    OutputSet outputs;
    recorder_->finish(report, outputs);
    delivery.complete(outputs, notices_);
    report.notices = notices_.all();
    return report;
}

}  // namespace bitrender
