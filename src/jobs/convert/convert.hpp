// Converts one stream: one or more inputs, read end to end, into one or more outputs.
#pragma once

#include <bitrender/convert.hpp>

#include "io/cue/cue_sheet.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/output/delivery.hpp"
#include "jobs/output/output_stage.hpp"

namespace bitrender {

/// In seconds.
struct Stretch {
    double start = 0;
    std::optional<double> duration;
};

/// The plan of one stream: what is read, and what is written.
struct Conversion {
    std::vector<std::string> inputs;
    /// One for all the inputs, or one per input, or one per track of the cue sheet.
    std::vector<std::string> outputs;
    std::shared_ptr<const CueSheet> cue;
    /// Set when the files of an album share a gain. Otherwise the stream gets the highest that does not clip.
    /// With --gain fit or --normalize, sound that is not decoded from DSD to PCM gets half of it.
    std::optional<double> decoding_gain;
    /// In place of the options' own: the part that holds the wanted tracks, and no data track.
    std::optional<Stretch> stretch;
    /// Of an SACD image; empty for the one that the options name.
    std::string area;
    /// Conversions with the same album share one gain.
    std::string album;
    /// For each input, the picture that it gets if it has no cover. Empty for none.
    std::vector<std::string> folder_covers;
    /// By input: which of its tracks have pre-emphasis, if a cue sheet beside it says that some do.
    std::map<size_t, std::vector<bool>> emphasis_in_sheets;
    /// Notes and warnings from planning. They are reported with those of the run.
    std::vector<Notice> notices;
};

/// The options that all the conversions of one command share, parsed and checked.
struct ConvertSpec {
    /// The options must outlive it.
    ConvertSpec(const ConvertOptions& options, const Format& format, UnusedOptions unused);

    /// Whether the gain may depend on a stream's peak.
    bool may_fit_gain() const {
        return output.measures_level() || (!output.gain_db && output.format.can_hold(Kind::pcm));
    }

    const ConvertOptions& source;  ///< for its description of the input, and its stretch
    OutputSpec output;
    UnusedOptions unused_options;
};

/// Adds the conversion's inputs and the cover to the watch.
void watch_inputs(const Conversion& conversion, const ConvertSpec& spec, InputWatch& watch);

/// Reads the stream without writing it, and returns the highest decoding gain, up to the usual one, that does
/// not clip. With --normalize it returns the one that reaches that peak, or `any_gain` for silence.
double measure_decoding_gain(const Conversion& conversion, const ConvertSpec& spec, JobContext& job_context);

/// For a dry run: opens the inputs and builds the circuit, and so fails where the conversion would at its
/// start. It leaves a pipe alone.
std::vector<Notice> rehearse_conversion(const Conversion& conversion, const ConvertSpec& spec,
                                        JobContext& job_context);

/// Runs a conversion and commits its outputs. Every conversion ends up here.
Report run_conversion(const Conversion& conversion, const ConvertSpec& spec, const Delivery& delivery,
                      JobContext& job_context);

/// Converts to one file that is not part of a folder of outputs. The public convert() and the command line
/// both call it.
Report convert_to_file(const Conversion& conversion, const ConvertOptions& options, const RunOptions& run);

}  // namespace bitrender
