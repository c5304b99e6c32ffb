#include "jobs/measure/analyze.hpp"

#include "base/fail.hpp"
#include "io/file/paths.hpp"
#include "io/sacd/contents.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/common/option_parsing.hpp"
#include "jobs/convert/joined_reader.hpp"
#include "jobs/measure/meters.hpp"
#include "jobs/measure/sacd_check.hpp"
#include "jobs/measure/spectrogram.hpp"
#include "jobs/measure/waveform.hpp"
#include "jobs/output/delivery.hpp"
#include "jobs/output/output_stage.hpp"
#include "nodes/generators/file.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {
namespace {

Value basics(const std::string& path, const SoundInfo& info, Position samples) {
    return Value{}
        .set("file", path)
        .set("format", info.format)
        .set("kind", name_of(info.signal.kind))
        .set("rate", info.signal.rate)
        .set("channels", info.signal.channels)
        .set("samples", samples)
        .set("seconds", Duration{samples, info.signal.rate}.seconds());
}

Value describe_levels(const Levels& levels, bool is_bits) {
    const auto decibels = [](double amplitude) { return power_to_decibels(amplitude * amplitude); };
    Value result = Value{}
                       .set("peak", levels.peak)
                       .set("peak_db", decibels(levels.peak))
                       .set("true_peak", levels.true_peak)
                       .set("true_peak_db", decibels(levels.true_peak))
                       .set("rms", levels.rms())
                       .set("rms_db", decibels(levels.rms()))
                       .set("dc", levels.mean());
    if (is_bits)
        result.set("modulation", levels.true_peak)
            .set("modulation_db_sacd", decibels(levels.true_peak / sacd::reference_level))
            .set("within_sacd_limit", levels.true_peak <= sacd::peak_limit);
    return result;
}

Value::Object describe_fields(const Tags& tags) {
    Value::Object fields;
    for (const auto& [name, values] : tags.fields)
        fields.push_back(
            {name, values.size() == 1 ? Value(values[0]) : Value(Value::List(values.begin(), values.end()))});
    return fields;
}

/// A track is as long as its file would be: with the pause that follows it.
Value::List describe_areas(const sacd::Disc& disc) {
    Value::List areas;
    for (const sacd::Area& area : disc.areas) {
        Value::List tracks;
        for (size_t i = 0; i < area.tracks.size(); ++i) {
            const sacd::Track& track = area.tracks[i];
            const uint64_t end = i + 1 < area.tracks.size() ? area.tracks[i + 1].start : area.frames;
            const Duration length{end - track.start, sacd::frames_per_second};
            tracks.push_back(Value{}
                                 .set("number", track.number)
                                 .set("samples", length.at(dsd64_rate))
                                 .set("seconds", length.seconds())
                                 .set("tags", describe_fields(track.tags)));
        }
        areas.push_back(Value{}
                            .set("area", area.name)
                            .set("channels", area.channels)
                            .set("coding", area.is_dst ? "dst" : "dsd")
                            .set("tracks", tracks));
    }
    return areas;
}

}  // namespace

Value analyze(const std::string& path, const AnalyzeOptions& options, const RunOptions& run,
              Notices& notices) {
    check_input_options(options.source.input);
    protect_inputs({path}, {options.spectrogram, options.spectrum, options.waveform});
    require_png(options.spectrum, "a spectrum");
    require_png(options.waveform, "a waveform");
    const bool is_png = !options.spectrogram.empty() && wants_png(options.spectrogram);
    OutputSet pictures;
    OutputFile* spectrogram_file =
        options.spectrogram.empty() ? nullptr : &pictures.open(options.spectrogram);
    OutputFile* spectrum_file = options.spectrum.empty() ? nullptr : &pictures.open(options.spectrum);
    OutputFile* waveform_file = options.waveform.empty() ? nullptr : &pictures.open(options.waveform);
    InputWatch inputs;
    inputs.add({path});
    JobContext job_context{run};
    const BuildContext context{job_context.registry(), notices};
    JoinedReader reader{{path}, options.source, notices, job_context.threads()};
    refuse_unused_area(options.source.input, reader.info());
    const SignalFormat signal = reader.info().signal;
    const bool is_bits = signal.kind == Kind::bits;
    Circuit circuit;
    circuit.rate = is_bits ? std::min(signal.rate, 2 * base_rate_of(signal.rate)) : signal.rate;
    circuit.output = circuit.add_source(path, plan_reading(reader));
    const size_t pcm = is_bits ? circuit.add_node("decimate", circuit.output, {}, context) : circuit.output;

    LevelMeter levels{circuit.format(pcm)};
    NoiseMeter noise{signal};
    std::optional<SpectrumMeter> spectrum;
    std::optional<Spectrogram> spectrogram;
    circuit.add_sink(pcm, [&](const Buffer& block) { levels.add(block); });
    circuit.add_sink(circuit.output, [&](const Buffer& block) { noise.add(block); });
    std::optional<SacdCheck> sacd_check;
    if (is_bits && signal.rate == dsd64_rate) sacd_check.emplace(circuit, context);
    if (spectrum_file)
        circuit.add_sink(circuit.output,
                         [&meter = spectrum.emplace(signal)](const Buffer& block) { meter.add(block); });
    if (spectrogram_file) spectrogram.emplace(circuit, pcm, circuit.rate, options.picture, context);
    std::optional<Waveform> waveform;
    if (waveform_file) waveform.emplace(circuit, circuit.output, context);
    Duration length;
    inputs.explain_failure_of([&] { length = job_context.run(circuit, notices); });
    if (spectrogram_file) spectrogram_file->write(spectrogram->encode(is_png, length, notices));
    if (spectrum_file) spectrum_file->write(encode_png(spectrum->chart()));
    if (waveform_file) waveform_file->write(waveform->encode(options.source.start));
    Delivery{.inputs = inputs}.complete(pictures, notices);

    // The figures at the top are the levels of all channels together, SACD's rules for the worst, and the
    // tone and noise of the first.
    Value result = basics(path, reader.info(), reader.position());
    Value::List channels;
    Levels together;
    for (size_t channel = 0; channel < signal.channels; ++channel) {
        const Levels own = levels.of(channel);
        together.join(own);
        channels.push_back(describe_levels(own, is_bits));
        for (const Value::Member& figure : noise.figures(channel, options.tone_hz))
            channels.back().set(figure.key, figure.value);
        if (sacd_check) sacd_check->describe(channel, channels.back());
    }
    Value overall = describe_levels(together, is_bits);
    if (sacd_check) {
        sacd_check->describe_all(overall);
        sacd_check->note_broken_rules(notices);
    }
    for (const Value::Member& figure : channels[0].object())
        result.set(figure.key, overall.find(figure.key) ? overall[figure.key] : figure.value);
    return result.set("by_channel", channels);
}

Value describe_file(const std::string& path, const InputOptions& input, Notices& notices) {
    check_input_options(input);
    InputWatch inputs;
    inputs.add({path});
    const std::unique_ptr<Reader> reader = open_sound(path, input, notices);
    const SoundInfo& info = reader->info();
    refuse_unused_area(input, info);
    const Position samples = info.length ? *info.length : reader->skip(UINT64_MAX);
    inputs.check(notices);
    Value result = basics(path, info, samples);
    if (info.signal.kind == Kind::bits || info.depth.bits > 0)
        result.set("bits", info.signal.kind == Kind::bits ? "1" : info.depth.to_string());
    if (!info.coding.empty()) result.set("coding", info.coding);
    Value::List pictures;
    for (const Artwork& picture : info.tags.pictures)
        pictures.push_back(Value{}
                               .set("role", picture.role)
                               .set("type", picture.mime_type)
                               .set("bytes", picture.bytes.size()));
    if (samples == 0) notices.warn(path + ": it holds no sound (0 samples)");
    result.set("speakers", describe_speakers(info.speakers))
        .set("tags", describe_fields(info.tags))
        .set("pictures", pictures);
    if (info.disc) result.set("areas", describe_areas(*info.disc));
    return result;
}

}  // namespace bitrender
