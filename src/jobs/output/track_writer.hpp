#pragma once

#include "jobs/output/output_stage.hpp"
#include "jobs/output/verifier.hpp"

namespace bitrender {

/// One of the files that a stream is cut into.
struct Track {
    std::string path;
    /// Called at the start and again at the end, since a piped input may have tags after its sound.
    std::function<Tags()> tags;
    std::optional<Duration> end;                    ///< from the start of the stream; the last track has none
    std::shared_ptr<const Artwork> fallback_cover;  ///< for a track that has no cover of its own
};

/// What all the tracks of one stream have in common.
struct StreamSpec {
    const OutputSpec& output;
    OutputStage stage;
    SignalFormat signal;
    std::optional<Position> length;  ///< in samples, if it is known in advance
    std::optional<Speakers> speakers;
    size_t threads = 1;
};

/// Writes one track to its file: header, sound, padding and tags.
class TrackWriter {
public:
    /// `start` is the track's first sample in the stream, and `length` how many it is expected to have.
    TrackWriter(const StreamSpec& stream, const Track& track, OutputFile& file, Position start,
                std::optional<Position> length, Notices& notices);

    void write(const Buffer& block);
    Position samples() const { return samples_; }
    WrittenFile finish();

private:
    Tags current_tags() const;
    Position padded(Position samples) const;
    void add_silence_up_to(Position samples);
    void keep_promised_length(Position promised);
    void finish_with_tags();

    const StreamSpec& stream_;
    const Track& track_;
    OutputFile& file_;
    Notices& notices_;
    std::optional<Verifier> verifier_;
    std::unique_ptr<Writer> writer_;
    std::optional<Position>
        promised_;  // the length in a header that went down a pipe and cannot be corrected
    Position samples_ = 0;
};

/// The number of samples that a track's length must be a multiple of, so that no padding falls between
/// tracks.
Position track_granule(const StreamSpec& stream);

}  // namespace bitrender
