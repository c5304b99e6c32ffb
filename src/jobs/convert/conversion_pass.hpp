#pragma once

#include "jobs/convert/convert.hpp"
#include "jobs/convert/joined_reader.hpp"
#include "jobs/output/recorder.hpp"

namespace bitrender {

/// One reading of a conversion's inputs, through the output stage. It either measures or records, and only
/// once.
class ConversionPass {
public:
    /// Opens the inputs and builds the circuit.
    ConversionPass(const Conversion& conversion, const ConvertSpec& spec, double decoding_gain,
                   JobContext& job_context);

    /// Whether the gain is fitted unasked: the stream is DSD, becomes integer PCM, and no flag sets its
    /// level.
    bool fits_gain() const;
    /// Runs without writing, and returns the decoding gain that fits or normalises.
    double measure_gain();

    /// Does all that comes before the run, and returns what there is to say so far.
    std::vector<Notice> rehearse();
    /// Runs, and writes the outputs under temporary names.
    void record(OnClipping on_clipping);
    bool has_given_up() const { return recorder_->has_given_up(); }
    double gain_for_recorded_peak() const;
    /// Completes the recorded files, and gives them their names.
    Report commit(const Delivery& delivery);

private:
    /// The stage's gain when nothing lowers it.
    double usual_gain() const;
    std::vector<Track> plan_tracks();

    const Conversion& conversion_;
    const ConvertSpec& spec_;
    JobContext& job_context_;
    ConvertOptions source_;
    Notices notices_;
    JoinedReader reader_;
    bool deemphasises_;
    Circuit circuit_;
    OutputStage stage_;
    std::optional<Recorder> recorder_;
};

}  // namespace bitrender
