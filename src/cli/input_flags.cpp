#include "cli/input_flags.hpp"

#include <unistd.h>
#include "base/limits.hpp"
#include "base/text.hpp"
#include "cli/output_flags.hpp"
#include "io/file/paths.hpp"

namespace bitrender::cli {

std::string dash_for_standard_input(const std::string& input) {
    return descriptor_named_by(input) == STDIN_FILENO && extension_of(input).empty() ? "-" : input;
}

FlagGroup input_flags() {
    return {
        "Input without a header",
        {{"in-format",
          "NAME",
          "format of the input: raw, raw-dsd or txt; or wav or flac, to read DoP as plain PCM",
          {"raw", "raw-dsd", "txt", "wav", "flac"}},
         {"in-rate", "RATE", "sample rate of the input"},
         {"in-channels", "N", "number of channels in the input"},
         {"in-bits", "DEPTH",
          "bit depth of raw PCM input, which is little-endian; or 1, for a text file of bits", depth_names()},
         {"in-layout", "NAME", "byte layout of raw DSD input: u8, u16be, u16le, u32be, u32le or dsf",
          layout_names()},
         {"in-bit-order", "NAME", "which bit of each byte comes first in raw DSD input: msb or lsb",
          bit_order_names()}}};
}

InputOptions input_options(const CommandLine& command_line) {
    const bool is_one_bit = command_line.text("in-bits") == "1";
    return {.format = command_line.text("in-format"),
            .rate = command_line.rate("in-rate").value_or(0),
            .channels = command_line.whole("in-channels", {1, limits::channels}).value_or(0),
            .bits = is_one_bit ? "" : command_line.text("in-bits"),
            .layout = command_line.text("in-layout"),
            .bit_order = command_line.text("in-bit-order"),
            .kind = is_one_bit ? Kind::bits : Kind::pcm,
            .area = lower(command_line.text("area"))};
}

FlagGroup area_flags() {
    return {"SACD images",
            {{"area",
              "NAME",
              "area to read: stereo or multichannel; by default the stereo one, or else the only one",
              {"stereo", "multichannel"}}}};
}

FlagGroup stretch_flags() {
    return {"Part of the input",
            {{"start", "TIME", "start this far into the input, in seconds or as MM:SS"},
             {"duration", "TIME", "read at most this much of the input, in seconds or as MM:SS"}}};
}

ConvertOptions source_options(const CommandLine& command_line) {
    return {.input = input_options(command_line),
            .start = command_line.seconds("start").value_or(0),
            .duration = command_line.seconds("duration")};
}

}  // namespace bitrender::cli
