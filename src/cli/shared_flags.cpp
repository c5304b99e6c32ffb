#include "cli/shared_flags.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "dsp/encode/beam_search_word.hpp"
#include "dsp/vector/simd.hpp"
#include "graph/parse/presets.hpp"
#include "io/file/paths.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender::cli {
namespace {

std::vector<std::string> words(std::string_view text) {
    return split(text, ' ');
}

constexpr std::string_view depths = "8 16 24 32 f32 f64", layouts = "u8 u16be u16le u32be u32le dsf",
                           qualities = "standard best";

}  // namespace

Flag json_flag() {
    return {"json", "", "print a report for scripts"};
}

Flag force_flag() {
    return {"force", "", "replace files that exist, even if bitrender did not make them"};
}

Flag strict_flag() {
    return {"strict", "", "fail a job that has a warning, and leave no file of it"};
}

Flags run_flags() {
    return {{"jobs", "N", "threads; by default one to a processor", {}, false, 'j'},
            {"quiet", "", "show no progress and no notes, only warnings and errors", {}, false, 'q'},
            json_flag(),
            {"block-size", "N", "work in blocks of at most N samples; the result is the same"},
            {"simd", "NAME", "use these vector instructions; the result is the same",
             words("avx512 avx2 sse4 portable")}};
}

RunOptions run_options(const CommandLine& command_line) {
    if (command_line.has("simd")) simd::use_target(command_line.text("simd"));
    RunOptions options{command_line.whole("jobs", {1, limits::threads}).value_or(0),
                       command_line.whole("block-size", {1, 1e9}).value_or(0)};
    if (!command_line.has("quiet") && isatty(2) != 0) options.on_progress = show_progress;
    return options;
}

Flags output_flags() {
    std::vector<std::string> names;
    for (const Format& format : formats()) names.push_back(format.name);
    return {
        {"format", "NAME",
         "wav, flac, aiff, dsf, dff, wv, dop-wav, dop-flac, raw, raw-dsd, txt and more; by default from the "
         "extension",
         names},
        {"rate", "RATE", "of the output: hertz (96000, 96k), or dsd64 to dsd1024",
         words("44100 48000 88200 96000 176400 192000 352800 dsd64 dsd128 dsd256 dsd512 dsd1024")},
        {"oversample", "N", "1-bit output at N times the PCM rate"},
        {"bits", "DEPTH",
         "8, 16, 24, 32, f32 or f64; by default the source's if only the container changes, else 24",
         words(depths)},
        {"gain", "DB", "added to the encoder's level; it replaces the decoder's"},
        {"cutoff", "HZ", "of the decoder's low-pass; by default 30k for DSD64, 50k for DSD128, 80k beyond"},
        {"no-dither", "", "round to integers without TPDF dither"},
        {"quality", "NAME", "of the 1-bit encoder: standard or best", words(qualities)},
        {"order", "N", "of its noise shaping, 1 to 12"},
        {"band", "HZ", "that it keeps free of noise"},
        {"out-of-band-gain", "H", "of its noise shaping, 1.05 to 2: more gives less noise and less headroom"},
        {"candidates", "N", "that it keeps while looking ahead, 1 to 64"},
        {"layout", "NAME", "of raw DSD: u8, u16be, u16le, u32be, u32le or dsf", words(layouts)},
        {"bit-order", "NAME", "of raw DSD: msb or lsb first", words("msb lsb")},
        {"whole-blocks", "", "end DSF files on a whole block, for players that play the padding"},
        {"tag", "NAME=VALUE", "set a tag; with no value, remove it", {}, true},
        {"cover", "FILE", "set the front cover"}};
}

OutputOptions output_options(const CommandLine& command_line) {
    return {.format = command_line.text("format"),
            .rate = command_line.rate("rate"),
            .oversample = command_line.whole("oversample", {1, limits::rate_ratio}),
            .bits = lower(command_line.text("bits")),
            .gain_db = command_line.real("gain", {-200, 200}),
            .cutoff_hz = command_line.hertz("cutoff"),
            .dither = !command_line.has("no-dither"),
            .quality = lower(command_line.text("quality")),
            .order = command_line.whole("order", {1, highest_order}),
            .candidates = command_line.whole("candidates", {1, most_candidates}),
            .band_hz = command_line.hertz("band"),
            .out_of_band_gain = command_line.real("out-of-band-gain", {1.05, 2}),
            .layout = command_line.text("layout"),
            .bit_order = command_line.text("bit-order"),
            .whole_blocks = command_line.has("whole-blocks"),
            .tags = command_line.all("tag"),
            .cover = command_line.text("cover"),
            .keep_tags = !command_line.has("no-tags"),
            .strict = command_line.has("strict")};
}

void require_no_terminal(const std::string& output, const OutputOptions& options) {
    if (is_standard_output(output) && isatty(1) != 0 && !same_name(options.format, "txt"))
        fail("standard output is a terminal; pipe it to a program, name a file, or use --format txt");
}

std::string dash_for_standard_input(const std::string& input) {
    return descriptor_named_by(input) == STDIN_FILENO && extension_of(input).empty() ? "-" : input;
}

Flags input_flags() {
    return {{"in-format", "NAME",
             "raw, raw-dsd or txt for input with no header; wav or flac reads DoP as plain PCM",
             words("raw raw-dsd txt wav flac")},
            {"in-rate", "RATE", "of input with no header"},
            {"in-channels", "N", "of input with no header"},
            {"in-bits", "DEPTH", "of raw PCM, which is little-endian; 1 for a text of bits", words(depths)},
            {"in-layout", "NAME", "of raw DSD", words(layouts)},
            {"in-bit-order", "NAME", "of raw DSD", words("msb lsb")}};
}

InputOptions input_options(const CommandLine& command_line) {
    const bool is_one_bit = command_line.text("in-bits") == "1";
    return {command_line.text("in-format"),
            command_line.rate("in-rate").value_or(0),
            command_line.whole("in-channels", {1, limits::channels}).value_or(0),
            is_one_bit ? "" : command_line.text("in-bits"),
            command_line.text("in-layout"),
            command_line.text("in-bit-order"),
            is_one_bit ? Kind::bits : Kind::pcm};
}

Flags stretch_flags() {
    return {{"start", "TIME", "leave out so many seconds, or MM:SS"},
            {"duration", "TIME", "take at most so much"}};
}

ConvertOptions source_options(const CommandLine& command_line) {
    return {input_options(command_line),
            {},
            command_line.seconds("start").value_or(0),
            command_line.seconds("duration")};
}

Flags graph_flags() {
    return {{"set", "NAME=VALUE", "change one of the graph's params, or NODE.PARAMETER", {}, true},
            {"duration", "TIME", "in seconds, in place of the graph's"},
            {"seed", "N", "in place of the graph's"}};
}

Overrides overrides_of(const CommandLine& command_line) {
    Overrides overrides{{}, command_line.seconds("duration"), command_line.whole("seed", param::any_word)};
    for (const std::string& assignment : command_line.all("set")) overrides.set(assignment);
    return overrides;
}

Flags picture_flags() {
    return {{"scale", "NAME", "of the picture's brightness: db or linear", words("db linear")},
            {"log-frequency", "", "give the picture a logarithmic frequency axis"},
            {"width", "N", "pool the picture to at most N columns; by default 4096"},
            {"height", "N", "fit the picture to N rows"},
            {"fft-size", "N", "for a picture of sound; by default about 40 ms"}};
}

Flag picture_node_flag() {
    return {"spectrogram-of", "NODE", "draw this node, in place of the frames that drive the sound"};
}

PictureOptions picture_options(const CommandLine& command_line, bool is_wanted) {
    if (!is_wanted)
        command_line.refuse(picture_flags() + Flags{picture_node_flag()}, "without --spectrogram");
    return {command_line.text("spectrogram-of"),      lower(command_line.text("scale")),
            command_line.has("log-frequency"),        command_line.whole("width", {1, 16'384}),
            command_line.whole("height", {1, 8'192}), command_line.whole("fft-size", {16, 1 << 20})};
}

std::vector<std::string> preset_names() {
    std::vector<std::string> names;
    for (const Preset& preset : presets()) names.emplace_back(preset.name);
    return names;
}

}  // namespace bitrender::cli
