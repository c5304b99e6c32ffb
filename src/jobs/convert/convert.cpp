#include "jobs/convert/convert.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/input_protection.hpp"
#include "jobs/common/option_parsing.hpp"
#include "jobs/convert/conversion_pass.hpp"
#include "jobs/convert/decoding_gain.hpp"
#include "jobs/output/gain_finder.hpp"

namespace bitrender {
namespace {

/// How a conversion arrives at its decoding gain.
enum class GainMethod {
    fixed,          ///< it is given, or the input is a pipe that cannot be read twice
    measure_first,  ///< a flag asks for it, or the output is a pipe, which takes nothing back
    try_usual,      ///< most files do not clip, and so need only one pass
};

GainMethod choose_gain_method(const Conversion& conversion, const ConvertSpec& spec) {
    if (conversion.decoding_gain || !spec.may_fit_gain()) return GainMethod::fixed;
    if (spec.output.measures_level()) return GainMethod::measure_first;
    if (!std::ranges::all_of(conversion.inputs, can_be_read_again)) return GainMethod::fixed;
    if (std::ranges::any_of(conversion.outputs, is_stream)) return GainMethod::measure_first;
    return GainMethod::try_usual;
}

Report run_and_commit(const Conversion& conversion, const ConvertSpec& spec, const Delivery& delivery,
                      JobContext& job_context) {
    // Plan.
    require_second_reading(conversion.inputs, spec.output);
    const GainMethod method = choose_gain_method(conversion, spec);
    double gain = conversion.decoding_gain.value_or(usual_decoding_gain);

    // Measure, if need be.
    if (method == GainMethod::measure_first) gain = measure_decoding_gain(conversion, spec, job_context);
    if (gain == any_gain) gain = usual_decoding_gain;

    // Run. A trial that clips has measured the peak, and is run again at the gain that fits.
    std::optional<ConversionPass> pass;
    pass.emplace(conversion, spec, gain, job_context);
    const bool is_trial = method == GainMethod::try_usual && pass->fits_gain();
    pass->record(is_trial ? OnClipping::only_measure : OnClipping::keep_writing);
    if (pass->has_given_up()) {
        gain = pass->gain_for_recorded_peak();
        pass.emplace(conversion, spec, gain, job_context);
        pass->record(OnClipping::keep_writing);
    }

    // Commit.
    return pass->commit(delivery);
}

}  // namespace

ConvertSpec::ConvertSpec(const ConvertOptions& options, const Format& format, UnusedOptions unused)
    : source{options}, output{parse_output_options(options.output, format)}, unused_options{unused} {
    check_input_options(options.input);
}

void watch_inputs(const Conversion& conversion, const ConvertSpec& spec, InputWatch& watch) {
    watch.add(conversion.inputs);
    for (const std::string& input : conversion.inputs) watch.add(companions_of(input));
    watch.add(conversion.folder_covers);
    watch.add({spec.output.tags.cover_path()});
}

double measure_decoding_gain(const Conversion& conversion, const ConvertSpec& spec, JobContext& job_context) {
    require_second_reading(conversion.inputs, spec.output);
    ConversionPass pass{conversion, spec, usual_decoding_gain, job_context};
    return pass.fits_gain() || spec.output.measures_level() ? pass.measure_gain() : usual_decoding_gain;
}

std::vector<Notice> rehearse_conversion(const Conversion& conversion, const ConvertSpec& spec,
                                        JobContext& job_context) {
    require_second_reading(conversion.inputs, spec.output);
    if (std::ranges::any_of(conversion.inputs, is_pipe)) return conversion.notices;
    return ConversionPass{conversion, spec, usual_decoding_gain, job_context}.rehearse();
}

Report run_conversion(const Conversion& conversion, const ConvertSpec& spec, const Delivery& delivery,
                      JobContext& job_context) {
    for (const InputWatch::Input& input : delivery.inputs.files())
        protect_inputs({input.path}, conversion.outputs);
    Report report;
    delivery.inputs.explain_failure_of(
        [&] { report = run_and_commit(conversion, spec, delivery, job_context); });
    return report;
}

Report convert_to_file(const Conversion& conversion, const ConvertOptions& options, const RunOptions& run) {
    const ConvertSpec spec{options, choose_format(options.output, conversion.outputs[0]),
                           UnusedOptions::refuse};
    InputWatch inputs;
    watch_inputs(conversion, spec, inputs);
    JobContext job_context{run};
    return run_conversion(conversion, spec, {.inputs = inputs, .is_strict = spec.output.is_strict},
                          job_context);
}

Report convert(const std::string& input, const std::string& output, const ConvertOptions& options,
               const RunOptions& run) {
    return convert_to_file({.inputs = {input}, .outputs = {output}}, options, run);
}

}  // namespace bitrender
