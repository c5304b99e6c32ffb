#pragma once

#include <deque>

#include "jobs/output/track_writer.hpp"

namespace bitrender {

/// Cuts a stream at the ends of its tracks, and hands each piece to the writer of its track.
class TrackCutter {
public:
    /// Opens the first track's file. The stream must outlive the cutter.
    TrackCutter(const StreamSpec& stream, std::vector<Track> tracks, Notices& notices);

    void write(const Buffer& block);
    std::vector<WrittenFile> finish();
    /// They are complete after finish(), but keep their temporary names until they are committed.
    std::deque<OutputFile>& files() { return files_; }

private:
    void start_track();
    void finish_track();

    const StreamSpec& stream_;
    std::vector<Track> tracks_;
    Notices& notices_;
    std::deque<OutputFile> files_;
    std::optional<TrackWriter> writer_;
    std::vector<WrittenFile> written_;
    Buffer piece_;
    Position position_ = 0, track_end_ = 0;  // in the stream
};

}  // namespace bitrender
