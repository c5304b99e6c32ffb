#include "cli/output_flags.hpp"

#include <unistd.h>
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "dsp/search/beam_search_word.hpp"
#include "io/file/paths.hpp"
#include "jobs/common/option_parsing.hpp"
#include "jobs/output/output_spec.hpp"

namespace bitrender::cli {
namespace {

/// In the order of the enum.
std::vector<std::string> dither_names() {
    return {"none", "tpdf", "shaped"};
}

Dither dither_of(const CommandLine& command_line) {
    const auto named = parse_choice<Dither>("--dither", command_line.text("dither"), dither_names());
    if (!command_line.has("no-dither")) return named.value_or(Dither::tpdf);
    if (named && named != Dither::none) fail("give either --dither or --no-dither, not both");
    return Dither::none;
}

std::optional<Fade> fade_of(const CommandLine& command_line) {
    if (!command_line.has("fade")) return {};
    const std::vector<std::string> times = split(command_line.text("fade"), ',');
    if (times.empty() || times.size() > 2 || trim(times.front()).empty() || trim(times.back()).empty())
        fail("--fade {}: give seconds as IN,OUT, such as 0.5,2, or one figure for both",
             command_line.text("fade"));
    const auto seconds = [](const std::string& time) {
        return CommandLine{.flags = {{"fade", {std::string{trim(time)}}}}}.seconds("fade").value_or(0);
    };
    return Fade{.in = seconds(times.front()), .out = seconds(times.back())};
}

std::vector<std::string> rate_names() {
    return split("44100 48000 88200 96000 176400 192000 352800 dsd64 dsd128 dsd256 dsd512 dsd1024", ' ');
}

}  // namespace

std::vector<std::string> depth_names() {
    return {"8", "16", "24", "32", "f32", "f64"};
}

std::vector<std::string> layout_names() {
    return {"u8", "u16be", "u16le", "u32be", "u32le", "dsf"};
}

std::vector<std::string> bit_order_names() {
    return {"msb", "lsb"};
}

FlagGroup output_flags() {
    std::vector<std::string> format_names;
    for (const Format& format : formats()) format_names.push_back(format.name);
    return {"Output sound",
            {{"format", "NAME",
              "file format: wav, flac, aiff, dsf, dff, wv, dop-wav, dop-flac, raw, raw-dsd, txt and more; by "
              "default the output's extension decides",
              format_names},
             {"rate", "RATE", "sample rate of the output, in hertz (96000, 96k) or as dsd64 to dsd1024",
              rate_names()},
             {"bits", "DEPTH",
              "bit depth of PCM: 8, 16, 24, 32, f32 or f64; by default the source's if only the container "
              "changes, otherwise 24",
              depth_names()},
             {"gain",
              "DB",
              "change the level by DB; when a DSD file is converted to PCM, this replaces the usual +6 dB; "
              "fit lowers the usual gain just so far that nothing clips",
              {"fit"}},
             {"normalize", "DB", "bring the true peak to DB dBFS, or for 1-bit output to DB dB SACD"},
             {"fade", "IN[,OUT]", "fade in and out over so many seconds; one figure sets both"},
             {"cutoff", "HZ",
              "low-pass frequency for decoding DSD; by default 30k for DSD64, 50k for DSD128 and 80k for "
              "higher rates"},
             {"dither", "NAME",
              "noise added when rounding to integer samples: tpdf (the default), shaped, which is heard "
              "less, or none",
              dither_names()},
             {"no-dither", "", "round to integer samples without adding TPDF dither"}}};
}

FlagGroup one_bit_flags() {
    return {
        "1-bit (DSD) output",
        {{"oversample", "N", "write 1-bit sound at N times the PCM rate"},
         {"quality", "NAME",
          "quality of the modulator: standard; best, which is slower; or sacd, which keeps DSD64 within "
          "SACD's recommended limits",
          quality_names()},
         {"order", "N", "order of the noise shaping, 1 to 12"},
         {"band", "HZ", "upper edge of the band that the modulator keeps free of noise"},
         {"out-of-band-gain", "H",
          "gain of the noise shaping above the audio band, 1.05 to 2; a higher one gives less audible noise "
          "but less headroom"},
         {"candidates", "N",
          "number of bit sequences that the modulator keeps while it looks ahead, 1 to 64"},
         {"layout", "NAME", "byte layout of raw DSD: u8, u16be, u16le, u32be, u32le or dsf", layout_names()},
         {"bit-order", "NAME", "which bit of each byte comes first in raw DSD: msb or lsb",
          bit_order_names()},
         {"whole-blocks", "",
          "end each DSF file on a whole block, for players that would play the padding"}}};
}

FlagGroup tag_flags() {
    return {"Tags",
            {{.name = "tag",
              .value = "NAME=VALUE",
              .help = "set a tag, or remove it with NAME=",
              .repeats = true},
             {"cover", "FILE", "embed a PNG, JPEG or GIF image as the front cover"}}};
}

FlagGroup conversion_flags() {
    return {
        "Changes and checks",
        {{"max-rate", "RATE",
          "lower only the rates above RATE, to the nearest of their family (44.1 or 48 kHz)", rate_names()},
         {"min-rate", "RATE",
          "raise only the rates below RATE, to the nearest of their family (44.1 or 48 kHz)", rate_names()},
         {"downmix", "", "mix more than two channels to stereo"},
         {"deemphasis", "WHEN", "undo CD pre-emphasis: flagged, where a tag or cue sheet says so, or always",
          deemphasis_names()},
         {"verify", "", "read each output back and check it, before it gets its name"}}};
}

OutputOptions output_options(const CommandLine& command_line) {
    const bool fits_gain = same_name(command_line.text("gain"), "fit");
    const Dither dither = dither_of(command_line);
    return {.format = command_line.text("format"),
            .rate = command_line.rate("rate"),
            .oversample = command_line.whole("oversample", {1, limits::rate_ratio}),
            .bits = lower(command_line.text("bits")),
            .gain_db = fits_gain ? std::nullopt : command_line.real("gain", {-200, 200}),
            .cutoff_hz = command_line.hertz("cutoff"),
            .dither = dither != Dither::none,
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
            .strict = command_line.has("strict"),
            .shaped_dither = dither == Dither::shaped,
            .verify = command_line.has("verify"),
            .fit_gain = fits_gain,
            .normalize_db = command_line.real("normalize", {-200, 200}),
            .min_rate = command_line.rate("min-rate"),
            .max_rate = command_line.rate("max-rate"),
            .downmix = command_line.has("downmix"),
            .deemphasis = lower(command_line.text("deemphasis")),
            .fade = fade_of(command_line)};
}

void require_no_terminal(const std::string& output, const OutputOptions& options) {
    if (is_standard_output(output) && isatty(1) != 0 && !same_name(options.format, "txt"))
        fail("standard output is a terminal; pipe it to a program, name a file, or use --format txt");
}

}  // namespace bitrender::cli
