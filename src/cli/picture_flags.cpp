#include "cli/picture_flags.hpp"

#include "base/text.hpp"
#include "jobs/measure/spectrogram.hpp"

namespace bitrender::cli {

FlagGroup picture_flags(const Flags& own) {
    const Flags shaping{
        {"scale", "NAME", "brightness scale of the spectrogram: db or linear", picture_scale_names()},
        {"log-frequency", "", "give the spectrogram a logarithmic frequency axis"},
        {"width", "N", "average the spectrogram down to at most N columns; by default 4096"},
        {"height", "N", "scale the spectrogram to N rows"},
        {"fft-size", "N", "samples per FFT in a spectrogram of sound; by default about 40 ms"}};
    return {"Pictures", own + shaping};
}

Flag picture_node_flag() {
    return {"spectrogram-of", "NODE", "draw this node's signal, instead of the frames that drive the sound"};
}

Flag waveform_flag() {
    return {"waveform", "FILE", "draw the sound's samples, as .png; up to 4096 bits are drawn one by one"};
}

PictureOptions picture_options(const CommandLine& command_line, bool is_wanted) {
    if (!is_wanted) command_line.refuse(picture_flags({picture_node_flag()}).flags, "without --spectrogram");
    return {.node = command_line.text("spectrogram-of"),
            .scale = lower(command_line.text("scale")),
            .log_frequency = command_line.has("log-frequency"),
            .width = command_line.whole("width", {1, 16'384}),
            .height = command_line.whole("height", {1, 8'192}),
            .fft_size = command_line.whole("fft-size", {16, 1 << 20})};
}

}  // namespace bitrender::cli
