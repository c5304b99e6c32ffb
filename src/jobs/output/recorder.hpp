#pragma once

#include "io/file/output_set.hpp"
#include "jobs/common/excerpt.hpp"
#include "jobs/output/modulation_watch.hpp"
#include "jobs/output/rounder.hpp"
#include "jobs/output/track_cutter.hpp"

namespace bitrender {

/// What a recorder does once a sample has clipped.
enum class OnClipping {
    keep_writing,
    only_measure,  ///< the files will be thrown away, and the peak decides the gain of a second pass
};

/// The end of the data path. It passes the output stage's signal through a Rounder (integer PCM) or past a
/// ModulationWatch (DSD that is copied), and on to a TrackCutter.
class Recorder {
public:
    struct Spec {
        const OutputSpec& output;
        OutputStage stage;
        std::vector<Track> tracks;
        OnClipping on_clipping = OnClipping::keep_writing;
        size_t threads = 1;  ///< for a writer whose library has threads of its own
        Excerpt excerpt;
    };

    /// Adds itself to the circuit as a sink.
    Recorder(Circuit& circuit, Spec spec, Notices& notices);

    /// The highest magnitude before rounding. It is 0 unless the output is integer PCM.
    double peak() const { return rounder_ ? rounder_->peak() : 0; }
    /// Whether it has stopped writing, as OnClipping::only_measure asks.
    bool has_given_up() const { return on_clipping_ == OnClipping::only_measure && peak() > 1; }
    /// Completes the files, describes them in the report, and adds them to the outputs that are to be
    /// committed.
    void finish(Report& report, OutputSet& outputs);

private:
    void receive(const Block& block);
    void note_unplayable_dsd() const;

    StreamSpec stream_;
    OnClipping on_clipping_;
    Notices& notices_;
    std::optional<Rounder> rounder_;
    std::optional<ModulationWatch> modulation_;
    TrackCutter cutter_;
    std::optional<Position> expected_;  // the samples that the output stage should give
    ExcerptCutter excerpt_;
};

}  // namespace bitrender
