// The output stage: the nodes that bring a signal to the kind, rate and level at which it is written.
#pragma once

#include "graph/plan/circuit.hpp"
#include "io/sound/speakers.hpp"
#include "io/tags/tag_validity.hpp"
#include "jobs/output/output_spec.hpp"

namespace bitrender {

/// What to do with an option that has no effect on one input, such as --cutoff on PCM. A run over many
/// inputs ignores it, since it may be meant for the others.
enum class UnusedOptions { refuse, ignore };

/// What the stage does where the options are silent. Rendering and converting differ in this.
struct StageDefaults {
    Rate decoded_rate = 0;     ///< the rate of PCM that is decoded from 1-bit sound
    Rate base_rate = 0;        ///< the rate that --oversample multiplies when the source is 1-bit
    double decoding_gain = 1;  ///< applied to decoded 1-bit sound; --gain replaces it
    double gain = 1;           ///< applied wherever that one is not; --gain replaces it too
    Depth source_depth;        ///< the output keeps it if only the container changes
    UnusedOptions unused_options = UnusedOptions::refuse;
    std::optional<Speakers> speakers;  ///< of the source
    bool deemphasises = false;
};

struct OutputStage {
    size_t unit = 0;                      ///< the circuit's unit whose signal is written
    std::optional<size_t> levelled_unit;  ///< the last PCM, after the gain; none if no PCM is involved
    std::optional<Speakers> speakers;
    Depth depth;  ///< 0 bits unless the output is PCM
    double gain = 1;
    bool decodes = false;              ///< from 1-bit sound to PCM
    bool modulates = false;            ///< from PCM to 1-bit sound
    std::vector<SoundChange> changes;  ///< they outdate tags such as ReplayGain

    bool rounds_to_integers() const { return depth.bits > 0 && !depth.is_float; }
};

/// Adds the stage's nodes after the circuit's output.
OutputStage add_output_stage(Circuit& circuit, const OutputSpec& spec, const StageDefaults& defaults,
                             const BuildContext& context);

/// 44.1 or 48 kHz, whichever `rate` is related to.
Rate base_rate_of(Rate rate);

}  // namespace bitrender
