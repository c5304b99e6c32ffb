#include <bitrender/signal.hpp>

#include <fmt/format.h>

#include "base/text.hpp"

namespace bitrender {

std::string_view name_of(Kind kind) {
    constexpr std::string_view names[] = {"pcm", "bits", "word", "frames"};
    return names[static_cast<size_t>(kind)];
}

std::string describe(const SignalFormat& format) {
    if (format.kind == Kind::frames) {
        constexpr std::string_view nouns[] = {"cell", "bin", "partial"};
        const std::string_view noun = nouns[static_cast<size_t>(format.frames.content)];
        return fmt::format("frames of {}, {} Hz clock", counted(format.frames.cells, noun), format.rate);
    }
    const std::string width = format.kind == Kind::word ? " of " + counted(format.width, "bit") : "";
    return fmt::format("{}{}, {} Hz, {}", name_of(format.kind), width, format.rate,
                       counted(format.channels, "channel"));
}

}  // namespace bitrender
