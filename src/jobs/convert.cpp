#include "jobs/convert.hpp"

#include "base/fail.hpp"
#include "io/paths.hpp"
#include "jobs/album_reader.hpp"
#include "jobs/recorder.hpp"
#include "jobs/tracks.hpp"
#include "nodes/generators/file.hpp"

namespace bitrender {
namespace {

/// Leaves room for dither, and rounds down to a hundredth of a decibel, so that the figure can be stated.
double gain_for(double peak, Depth depth) {
    const double room = 1 - 2 / depth.full_scale();
    if (peak * usual_decoding_gain <= 1) return usual_decoding_gain;
    return math::from_decibels(std::floor(100 * math::to_decibels(room / peak)) / 100);
}

}  // namespace

/// One pass over the inputs, up to the end of the output stage.
class Converter::Run {
public:
    Run(const Converter& converter, const std::vector<std::string>& inputs, double decoding_gain,
        Session& session)
        : reader{inputs, converter.options_, notices, session.threads()} {
        const SoundInfo& info = reader.info();
        const Rate base = base_rate_of(info.signal.rate);
        circuit.rate = info.signal.kind == Kind::pcm ? info.signal.rate : base;
        circuit.output =
            circuit.add_source(inputs[0] == "-" ? "standard input" : inputs[0], plan_reading(reader));
        stage = add_output_stage(circuit, converter.format_, converter.options_.output,
                                 {2 * base, base, decoding_gain, info.depth, converter.is_strict_},
                                 {session.registry(), notices});
        fits_gain = converter.may_fit_gain() && stage.decodes && !stage.modulates && !stage.depth.is_float;
    }

    Notices notices;
    AlbumReader reader;
    Circuit circuit;
    OutputStage stage{};
    bool fits_gain = false;
};

Converter::Converter(const ConvertOptions& options, const Format& format, bool is_strict)
    : options_{options}, format_{format}, is_strict_{is_strict} {
    check_options(options.output, format);
}

bool Converter::may_fit_gain() const {
    return !options_.output.gain_db && format_.can_hold(Kind::pcm);
}

double Converter::fitting_gain(const std::vector<std::string>& inputs, Session& session) const {
    Run pass{*this, inputs, 1, session};
    if (!pass.fits_gain) return usual_decoding_gain;
    double peak = 0;
    pass.circuit.add_sink(pass.stage.unit, [&](const Buffer& block) {
        for (size_t channel = 0; channel < block.channels(); ++channel) {
            peak = std::max(peak, peak_of(block.pcm(channel)));
        }
    });
    session.run(pass.circuit, pass.notices);
    return gain_for(peak, pass.stage.depth);
}

Report Converter::run(const Conversion& conversion, Session& session, const Commit& commit) const {
    protect_inputs(conversion.inputs, conversion.outputs);
    protect_inputs({options_.output.cover}, conversion.outputs);
    const bool can_read_again =
        !conversion.decoding_gain && std::ranges::all_of(conversion.inputs, can_be_read_again);
    const auto again_at = [&](double gain) {
        Conversion fitted = conversion;
        fitted.decoding_gain = gain;
        return run(fitted, session, commit);
    };
    // Most files fit, so it is quickest to try. But what went down a pipe cannot be taken back.
    if (can_read_again && is_stream(conversion.outputs[0]))
        return again_at(fitting_gain(conversion.inputs, session));

    Run pass{*this, conversion.inputs, conversion.decoding_gain.value_or(usual_decoding_gain), session};
    for (const Notice& notice : conversion.notices) pass.notices.add(notice);
    Recorder recorder{pass.circuit,
                      {format_, options_.output, pass.stage, tracks_of(conversion, pass.reader, pass.notices),
                       pass.reader.info().speakers, can_read_again && pass.fits_gain},
                      pass.notices};
    session.run(pass.circuit, pass.notices);
    if (can_read_again && pass.fits_gain && recorder.peak() > 1)
        return again_at(gain_for(recorder.peak() / usual_decoding_gain, pass.stage.depth));
    if (pass.fits_gain && pass.stage.gain < usual_decoding_gain) {
        pass.notices.note(
            fmt::format("the gain is {:+.2f} dB, since the usual +6.02 dB would clip; --gain sets another",
                        math::to_decibels(pass.stage.gain)));
    }
    Report report;
    recorder.finish(report);
    recorder.commit(commit);
    report.notices = pass.notices.all();
    return report;
}

Report convert(const std::string& input, const std::string& output, const ConvertOptions& options,
               const RunOptions& run) {
    Session session{run};
    return Converter{options, format_of_output(options.output, output), true}.run({{input}, {output}},
                                                                                  session);
}

}  // namespace bitrender
