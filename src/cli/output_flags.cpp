#include "cli/output_flags.hpp"

#include <unistd.h>
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "dsp/encode/beam_search_word.hpp"
#include "io/file/paths.hpp"
#include "jobs/output/output_spec.hpp"

namespace bitrender::cli {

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
              split("44100 48000 88200 96000 176400 192000 352800 dsd64 dsd128 dsd256 dsd512 dsd1024", ' ')},
             {"bits", "DEPTH",
              "bit depth of PCM: 8, 16, 24, 32, f32 or f64; by default the source's if only the container "
              "changes, otherwise 24",
              depth_names()},
             {"gain", "DB",
              "change the level by DB; when a DSD file is converted to PCM, this replaces the usual +6 dB"},
             {"cutoff", "HZ",
              "low-pass frequency for decoding DSD; by default 30k for DSD64, 50k for DSD128 and 80k for "
              "higher rates"},
             {"no-dither", "", "round to integer samples without adding TPDF dither"}}};
}

FlagGroup one_bit_flags() {
    return {
        "1-bit (DSD) output",
        {{"oversample", "N", "write 1-bit sound at N times the PCM rate"},
         {"quality", "NAME", "quality of the modulator: standard, or best, which is slower", quality_names()},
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

}  // namespace bitrender::cli
