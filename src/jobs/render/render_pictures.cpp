#include "jobs/render/render_pictures.hpp"

#include "jobs/render/sound_facts.hpp"

namespace bitrender {

RenderPictures::RenderPictures(Circuit& circuit, const Spec& spec, OutputSet& outputs,
                               const BuildContext& context)
    : spec_{spec} {
    const RenderOptions& options = spec.options;
    if (!options.spectrogram.empty()) {
        wants_png(options.spectrogram);  // refuses an unknown extension before any work is done
        const size_t unit = options.picture.node.empty() ? driving_frames(circuit, circuit.output)
                                                         : circuit.find(options.picture.node);
        spectrogram_.emplace(circuit, unit, circuit.rate, options.picture, context, spec.excerpt);
        spectrogram_file_ = &outputs.open(options.spectrogram);
    }
    if (!options.waveform.empty()) {
        waveform_.emplace(circuit, spec.sound, context, spec.excerpt);
        waveform_file_ = &outputs.open(options.waveform);
    }
    if (!spec.target.portrait.empty()) {
        if (circuit.format(spec.sound).kind != Kind::frames) portrait_.emplace(circuit, spec.sound, context);
        portrait_file_ = &outputs.open(spec.target.portrait);
        facts_file_ = &outputs.open(spec.target.facts);
    }
}

void RenderPictures::finish(Duration length, Report& report, Notices& notices) {
    const RenderOptions& options = spec_.options;
    std::string spectrogram;
    if (spectrogram_) {
        spectrogram = spectrogram_->encode(wants_png(options.spectrogram), length, notices);
        spectrogram_file_->write(spectrogram);
        report.pictures.push_back(options.spectrogram);
    }
    if (waveform_) {
        waveform_file_->write(waveform_->encode(spec_.excerpt.start));
        report.pictures.push_back(options.waveform);
    }
    if (!portrait_file_) return;
    // Frames make no sound to portray, but every job of a batch has the same files.
    portrait_file_->write(portrait_ ? portrait_->encode() : spectrogram);
    SoundFacts facts;
    if (portrait_)
        facts = {.level_db = portrait_->level_db(), .is_steady = spectrogram_ && spectrogram_->is_steady()};
    facts_file_->write(facts.text());
}

}  // namespace bitrender
