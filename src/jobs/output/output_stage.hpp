// Adds the nodes that bring a signal to what a format holds and the user asks for.
#pragma once

#include <bitrender/render.hpp>

#include "graph/plan/circuit.hpp"
#include "io/formats/format_table.hpp"

namespace bitrender {

/// From --format, or else from the path's extension, or else the usual one for the other options.
const Format& choose_format(const OutputOptions& options, const std::string& path);
/// Refuses each option that cannot take effect in this format, whatever the input.
void check_options(const OutputOptions& options, const Format& format);
/// All that the options say, for a record of how a file was made.
std::string signature_of(const OutputOptions& options);

/// What differs between rendering and converting.
struct StageDefaults {
    Rate decoded_rate;     ///< of PCM made from bits
    Rate base_rate;        ///< that --oversample multiplies, for bits
    double decoding_gain;  ///< unless --gain replaces it
    Depth source_depth;    ///< kept if only the container changes
    bool is_strict;        ///< refuse what has no effect on this input; in a mixed folder it may on others
};

struct OutputStage {
    size_t unit;
    Depth depth;
    double gain = 1;
    bool decodes = false, modulates = false;
    bool changes_rate = false;
    bool changes_level = false;  ///< as a player that reads ReplayGain tags would hear it
};

OutputStage add_output_stage(Circuit& circuit, const Format& format, const OutputOptions& options,
                             const StageDefaults& defaults, const BuildContext& context);

/// 44.1 or 48 kHz, by the family of `rate`.
Rate base_rate_of(Rate rate);

}  // namespace bitrender
