#include "jobs/measure/analyze.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/input_flags.hpp"
#include "cli/picture_flags.hpp"
#include "cli/run_flags.hpp"
#include "io/file/output_file.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const CommandLine& command_line) {
    const AnalyzeOptions options{.source = source_options(command_line),
                                 .tone_hz = command_line.hertz("tone"),
                                 .spectrogram = command_line.text("spectrogram"),
                                 .spectrum = command_line.text("spectrum"),
                                 .waveform = command_line.text("waveform"),
                                 .picture = picture_options(command_line, command_line.has("spectrogram"))};
    if (is_standard_output(options.spectrogram) || is_standard_output(options.spectrum) ||
        is_standard_output(options.waveform))
        fail("standard output is for the figures; name a .png file for the picture");
    Notices notices;
    const Value figures = analyze(command_line.operands[0], options, run_options(command_line), notices);
    tell_notices(notices.all(), command_line);
    if (command_line.has("json")) return print_json(figures);

    const Value::List& channels = figures["by_channel"].list();
    Value::Object rows;
    for (const Value::Member& figure : figures.object()) {
        Value::List each;
        for (const Value& channel : channels) each.push_back(channel[figure.key]);
        if (figure.key != "by_channel" && !figure.value.is_null())
            rows.push_back(
                {figure.key, channels[0].find(figure.key) == nullptr ? figure.value : Value(each)});
    }
    return print_table(rows);
}

}  // namespace

Command analyze_command() {
    const FlagGroup measuring{
        "Measuring",
        {{"tone", "HZ", "frequency of the test tone; by default the strongest tone in the audio band"}}};
    const Flags pictures{{"spectrum", "FILE", "plot the spectrum up to half the sample rate, as .png"},
                         {"spectrogram", "FILE", "draw the spectrum over time, as .png or .pgm"},
                         waveform_flag()};
    return {.name = "analyze",
            .operands = "FILE|-",
            .fewest_operands = 1,
            .most_operands = 1,
            .summary = "Measure levels, modulation depth, noise and distortion",
            .examples = {{"Measure a DSD file, and check it against SACD's limits", "analyze song.dsf"},
                         {"Plot its spectrum, with the ultrasonic noise",
                          "analyze song.dsf --spectrum spectrum.png"}},
            .flag_groups = {measuring, stretch_flags(), picture_flags(pictures), area_flags(), input_flags(),
                            run_flags()},
            .run = run};
}

}  // namespace bitrender::cli
