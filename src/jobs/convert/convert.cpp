#include "jobs/convert/convert.hpp"

#include "base/fail.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/convert/joined_reader.hpp"
#include "jobs/convert/tracks.hpp"
#include "jobs/output/recorder.hpp"
#include "nodes/generators/file.hpp"

namespace bitrender {
namespace {

/// Leaves room for dither, and rounds down to a hundredth of a decibel, so that the figure can be stated.
double gain_for(double peak, Depth depth) {
    const double room = 1 - 2 / depth.full_scale();
    if (peak * usual_decoding_gain <= 1) return usual_decoding_gain;
    return math::from_decibels(std::floor(100 * math::to_decibels(room / peak)) / 100);
}

std::string explain_gain(double gain) {
    const double taken = math::to_decibels(gain);
    const double usual = math::to_decibels(usual_decoding_gain);
    const int decimals = usual - taken < 0.005 ? 4 : 2;  // enough to tell the two apart
    return fmt::format(
        "the gain is {0:+.{2}f} dB, since the usual {1:+.{2}f} dB would clip; --gain sets another", taken,
        usual, decimals);
}

ConvertOptions options_for(const Conversion& conversion, ConvertOptions options) {
    if (conversion.cue) {
        options.start = conversion.start;
        options.duration = conversion.duration;
    }
    return options;
}

}  // namespace

/// One pass over the inputs, up to the end of the output stage.
class Converter::Pass {
public:
    Pass(const Converter& converter, const Conversion& conversion, double decoding_gain,
         JobContext& job_context)
        : options{options_for(conversion, converter.options_)},
          reader{conversion.inputs, options, notices, job_context.threads()} {
        const SoundInfo& info = reader.info();
        const Rate base = base_rate_of(info.signal.rate);
        circuit.rate = info.signal.kind == Kind::pcm ? info.signal.rate : base;
        const std::string& first = conversion.inputs[0];
        circuit.output = circuit.add_source(first == "-" ? "standard input" : first, plan_reading(reader));
        stage = add_output_stage(circuit, converter.format_, converter.options_.output,
                                 {2 * base, base, decoding_gain, info.depth, converter.refuses_idle_options_},
                                 {job_context.registry(), notices});
        fits_gain = converter.may_fit_gain() && stage.decodes && !stage.modulates && !stage.depth.is_float;
    }

    /// Writes the outputs, which have no names yet. If it gives up on clipping, it then only follows the
    /// peak.
    void record(const Converter& converter, const Conversion& conversion, bool gives_up_on_clipping,
                JobContext& job_context) {
        for (const Notice& notice : conversion.notices) notices.add(notice);
        recorder.emplace(circuit,
                         Recorder::Spec{converter.format_, converter.options_.output, stage,
                                        tracks_of(conversion, reader, notices), reader.info().speakers,
                                        gives_up_on_clipping},
                         notices);
        job_context.run(circuit, notices);
    }

    ConvertOptions options;
    Notices notices;
    JoinedReader reader;
    Circuit circuit;
    OutputStage stage{};
    bool fits_gain = false;
    std::optional<Recorder> recorder;
};

Converter::Converter(const ConvertOptions& options, const Format& format, bool refuses_idle_options)
    : options_{options}, format_{format}, refuses_idle_options_{refuses_idle_options} {
    check_options(options.output, format);
}

bool Converter::may_fit_gain() const {
    return !options_.output.gain_db && format_.can_hold(Kind::pcm);
}

double Converter::fitting_gain(const Conversion& conversion, JobContext& job_context) const {
    Pass pass{*this, conversion, 1, job_context};
    if (!pass.fits_gain) return usual_decoding_gain;
    double peak = 0;
    pass.circuit.add_sink(pass.stage.unit, [&](const Buffer& block) {
        for (size_t channel = 0; channel < block.channels(); ++channel) {
            peak = std::max(peak, peak_of(block.pcm(channel)));
        }
    });
    job_context.run(pass.circuit, pass.notices);
    return gain_for(peak, pass.stage.depth);
}

void Converter::add_inputs(const Conversion& conversion, InputWatch& watch) const {
    watch.add(conversion.inputs);
    watch.add({options_.output.cover});
}

Report Converter::run(const Conversion& conversion, JobContext& job_context) const {
    InputWatch inputs;
    add_inputs(conversion, inputs);
    return run(conversion, job_context, {.inputs = inputs, .is_strict = options_.output.strict});
}

Report Converter::run(const Conversion& conversion, JobContext& job_context, const Delivery& delivery) const {
    protect_inputs(conversion.inputs, conversion.outputs);
    protect_inputs({options_.output.cover}, conversion.outputs);
    std::unique_ptr<Pass> pass;
    Report report;
    delivery.inputs.explain_failure_of([&] {
        pass = record_at_fitting_gain(conversion, job_context);
        pass->recorder->finish(report);
    });
    OutputSet outputs;
    for (OutputFile& file : pass->recorder->files()) outputs.add(file);
    delivery.complete(outputs, pass->notices);
    report.notices = pass->notices.all();
    return report;
}

std::unique_ptr<Converter::Pass> Converter::record_at_fitting_gain(const Conversion& conversion,
                                                                   JobContext& job_context) const {
    std::optional<double> gain = conversion.decoding_gain;
    const bool may_read_twice = !gain && std::ranges::all_of(conversion.inputs, can_be_read_again);
    // Most files fit, so it is quickest to try. But what went down a pipe cannot be taken back.
    if (may_read_twice && std::ranges::any_of(conversion.outputs, is_stream))
        gain = fitting_gain(conversion, job_context);

    auto pass = std::make_unique<Pass>(*this, conversion, gain.value_or(usual_decoding_gain), job_context);
    const bool is_trial = may_read_twice && !gain && pass->fits_gain;
    pass->record(*this, conversion, is_trial, job_context);
    if (is_trial && pass->recorder->peak() > 1) {
        gain = gain_for(pass->recorder->peak() / usual_decoding_gain, pass->stage.depth);
        pass = std::make_unique<Pass>(*this, conversion, *gain, job_context);
        pass->record(*this, conversion, false, job_context);
    }
    if (pass->fits_gain && pass->stage.gain < usual_decoding_gain)
        pass->notices.note(explain_gain(pass->stage.gain));
    return pass;
}

Report convert(const std::string& input, const std::string& output, const ConvertOptions& options,
               const RunOptions& run) {
    JobContext job_context{run};
    return Converter{options, choose_format(options.output, output), true}.run({{input}, {output}},
                                                                               job_context);
}

}  // namespace bitrender
