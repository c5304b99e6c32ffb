#pragma once

#include <deque>

#include "dsp/encode/requantiser.hpp"
#include "jobs/common/job_context.hpp"
#include "jobs/output/output_stage.hpp"

namespace bitrender {

/// One of the files that a stream is cut into.
struct Track {
    std::string path;
    std::function<Tags()> tags;   ///< asked again at the end, when a pipe has shown them all
    std::optional<Duration> end;  ///< from the start of the stream; the last track runs to the end
};

/// The end of the data path: rounds the output stage's signal, cuts it into tracks and writes them.
/// No file has its name before commit().
class Recorder {
public:
    struct Spec {
        const Format& format;
        const OutputOptions& options;
        OutputStage stage;
        std::vector<Track> tracks;
        std::optional<Speakers> speakers;
        bool gives_up_on_clipping = false;  ///< and from then on only follows the peak
    };

    /// Adds itself to the circuit as a sink.
    Recorder(Circuit& circuit, Spec spec, Notices& notices);

    /// Before rounding; 0 unless the samples are integers.
    double peak() const;
    void finish(Report& report);
    /// Whole once finish() has run, but still without their names.
    std::deque<OutputFile>& files() { return files_; }

private:
    void receive(const Buffer& block);
    void start_track();
    void finish_track();
    void keep_promised_length(Position& samples);
    void name_what_is_left(const Tags& left, const std::vector<std::string>& outdated) const;
    Tags tags_of(const Track& track) const;
    void watch_level(const Buffer& block);
    void report_levels(Report& report) const;

    Spec spec_;
    Notices& notices_;
    SignalFormat signal_;
    std::optional<Position> length_;
    std::optional<Position> promised_;  // by a header that has gone down a pipe
    std::vector<Requantiser> requantisers_;
    Buffer rounded_, piece_;
    std::deque<OutputFile> files_;
    std::unique_ptr<Writer> writer_;
    std::vector<WrittenFile> written_;
    Position position_ = 0, track_start_ = 0, track_end_ = 0;
    Queue unwatched_;
    int deepest_swing_ = 0;  // of ones against zeros in a word
};

}  // namespace bitrender
