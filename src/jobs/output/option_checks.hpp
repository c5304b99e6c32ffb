// Refuses the output options that would have no effect, so that none is ignored in silence.
#pragma once

#include "jobs/output/output_spec.hpp"

namespace bitrender {

struct FlagUse {
    std::string_view flag;
    bool is_given;
};

/// Throws for the first flag that is given. `reason` completes "--flag has no effect ...".
void refuse_any(const std::vector<FlagUse>& flags, std::string_view reason);
std::vector<FlagUse> modulator_flags(const ModulatorSpec& modulator);
std::vector<FlagUse> dither_flags(Dither dither);

/// Whether these options make sense for 1-bit output alone.
bool asks_for_bits(std::optional<Rate> rate, std::optional<uint64_t> oversample,
                   const ModulatorSpec& modulator);
bool asks_for_bits(const OutputSpec& spec);

/// Checks the options for layout, blocks and tags against the format.
void check_container_options(const OutputOptions& options, const Format& format);
/// Checks the options for rate, depth and modulator against the format, and against each other.
void check_signal_options(const OutputSpec& spec);
/// Refuses the options that only a conversion takes.
void check_render_options(const OutputSpec& spec);

}  // namespace bitrender
