// Converts one stream: one or more inputs, end to end, into one or more outputs.
#pragma once

#include <bitrender/convert.hpp>

#include "io/cue/cue_sheet.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/output/delivery.hpp"
#include "jobs/output/output_stage.hpp"

namespace bitrender {

/// PCM to DSD halves the level, so DSD to PCM doubles it, unless that would clip.
constexpr double usual_decoding_gain = 2;

struct Conversion {
    std::vector<std::string> inputs;
    /// One for all the inputs, or one to each, or one to each track of the cue sheet.
    std::vector<std::string> outputs;
    std::shared_ptr<const CueSheet> cue;
    /// If it is not given, the highest that fits this stream.
    std::optional<double> decoding_gain;
    /// Seconds, to leave a cue sheet's data tracks out. They stand in for the options' own, which a split
    /// lacks.
    double start = 0;
    std::optional<double> duration;
    /// From planning it; they count as the job's own.
    std::vector<Notice> notices;
};

class Converter {
public:
    /// `refuses_idle_options` refuses the options that have no effect on the input at hand.
    Converter(const ConvertOptions& options, const Format& format, bool refuses_idle_options);

    /// The sound and the cover.
    void add_inputs(const Conversion& conversion, InputWatch& watch) const;
    Report run(const Conversion& conversion, JobContext& job_context) const;
    Report run(const Conversion& conversion, JobContext& job_context, const Delivery& delivery) const;
    /// The highest gain, up to the usual one, at which the stream decodes without clipping.
    double fitting_gain(const Conversion& conversion, JobContext& job_context) const;
    /// Whether the gain of any stream can depend on its peak.
    bool may_fit_gain() const;

private:
    class Pass;

    std::unique_ptr<Pass> record_at_fitting_gain(const Conversion& conversion, JobContext& job_context) const;

    const ConvertOptions& options_;
    const Format& format_;
    bool refuses_idle_options_;
};

}  // namespace bitrender
