#include "jobs/output/recorder.hpp"

#include "base/fail.hpp"
#include "jobs/output/fade.hpp"

namespace bitrender {
namespace {

std::optional<Position> expected_samples(const Circuit& circuit, size_t unit) {
    const std::optional<Duration> duration = circuit.expected_duration();
    if (!duration) return {};
    return duration->at(circuit.format(unit).rate);
}

StreamSpec stream_of(const Circuit& circuit, const Recorder::Spec& spec) {
    StreamSpec stream{.output = spec.output,
                      .stage = spec.stage,
                      .signal = circuit.format(spec.stage.unit),
                      .speakers = spec.stage.speakers,
                      .threads = spec.threads};
    if (const auto samples = expected_samples(circuit, spec.stage.unit))
        stream.length = spec.excerpt.part_of({*samples, stream.signal.rate}).samples;
    return stream;
}

}  // namespace

Recorder::Recorder(Circuit& circuit, Spec spec, Notices& notices)
    : stream_{stream_of(circuit, spec)},
      on_clipping_{spec.on_clipping},
      notices_{notices},
      cutter_{stream_, std::move(spec.tracks), notices},
      expected_{expected_samples(circuit, stream_.stage.unit)},
      excerpt_{spec.excerpt, stream_.signal} {
    const SignalFormat& signal = stream_.signal;
    const OutputStage& stage = stream_.stage;
    if (stage.rounds_to_integers()) rounder_.emplace(signal, stage.depth, stream_.output.dither);
    // The modulator reports on its own level.
    if (signal.kind == Kind::bits && is_dsd_rate(signal.rate) && !stage.modulates)
        modulation_.emplace(signal);
    circuit.add_joint_sink({stage.unit}, [this](const Block& block) { receive(block); });
}

void Recorder::receive(const Block& block) {
    // Shaped dither depends on all that came before it.
    if (rounder_ && excerpt_.still_to_skip() > 0) {
        Buffer skipped = block.inputs[0];
        skipped.resize(std::min<Position>(skipped.size(), excerpt_.still_to_skip()));
        rounder_->skip(skipped, block);
    }
    const Buffer& sound = excerpt_.cut(block.inputs[0]);
    if (sound.empty()) return;
    if (modulation_) modulation_->add(sound);
    if (!rounder_) {
        cutter_.write(sound);
    } else if (has_given_up()) {
        rounder_->measure(sound);
    } else {
        cutter_.write(rounder_->round(sound, block));
    }
}

void Recorder::finish(Report& report, OutputSet& outputs) {
    stream_.output.tags.check_cover(notices_);
    const std::optional<Fade>& fade = stream_.output.fade;
    if (fade) check_faded_length(*fade, {excerpt_.position(), stream_.signal.rate}, expected_);
    report.files = cutter_.finish();
    if (fade && report.files.size() > 1)
        notices_.note("these tracks are one stream, so only the first fades in, and only the last fades out");
    report.gain_db = math::to_decibels(stream_.stage.gain);
    if (rounder_) {
        report.clipped = rounder_->clipped_samples();
        rounder_->warn_of_clipping(notices_);
    }
    if (stream_.signal.kind == Kind::bits && stream_.output.format.name != "txt") note_unplayable_dsd();
    for (OutputFile& file : cutter_.files()) outputs.add(file);
}

void Recorder::note_unplayable_dsd() const {
    if (!is_dsd_rate(stream_.signal.rate))
        notices_.note(
            fmt::format("{} Hz is no DSD rate, so most players will not take it; for them, add --rate dsd64",
                        stream_.signal.rate));
    if (modulation_ && modulation_->is_past_limit())
        notices_.note(
            "the level is past the SACD limit of 71 % modulation, which may overload a player; --gain -6 "
            "would lower it, and --quality sacd keeps the limit");
}

}  // namespace bitrender
