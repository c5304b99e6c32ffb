#include "jobs/measure/analyze.hpp"

#include "base/fail.hpp"
#include "cli/console.hpp"
#include "cli/shared_flags.hpp"
#include "io/file/output_file.hpp"

namespace bitrender::cli {
namespace {

ExitStatus run(const CommandLine& command_line) {
    const AnalyzeOptions options{source_options(command_line), command_line.hertz("tone"),
                                 command_line.text("spectrogram"), command_line.text("spectrum"),
                                 picture_options(command_line, command_line.has("spectrogram"))};
    if (is_standard_output(options.spectrogram) || is_standard_output(options.spectrum))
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
        if (figure.key != "by_channel")
            rows.push_back({figure.key, each[0].is_null() ? figure.value : Value(each)});
    }
    return print_table(rows);
}

}  // namespace

Command analyze_command() {
    const Flags own{{"tone", "HZ", "of the test tone; by default the strongest in the audio band"},
                    {"spectrogram", "FILE", "draw the sound over time, as .png or .pgm"},
                    {"spectrum", "FILE", "draw the spectrum up to half the rate, as .png"}};
    return {"analyze",
            "FILE|-",
            1,
            1,
            "Measure levels, modulation depth, noise and distortion",
            own + picture_flags() + stretch_flags() + input_flags() + run_flags(),
            run};
}

}  // namespace bitrender::cli
