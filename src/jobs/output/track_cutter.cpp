#include "jobs/output/track_cutter.hpp"

#include "base/fail.hpp"

namespace bitrender {
namespace {

[[noreturn]] void refuse_empty(const Track& track, const OutputSpec& output) {
    fail("{}: no sound is left for this track, so its times are wrong or the source is truncated; {}",
         track.path,
         output.whole_blocks ? "check them, or leave out --whole-blocks"
                             : "--tracks converts the earlier ones alone");
}

}  // namespace

TrackCutter::TrackCutter(const StreamSpec& stream, std::vector<Track> tracks, Notices& notices)
    : stream_{stream}, tracks_{std::move(tracks)}, notices_{notices}, piece_{stream.signal} {
    start_track();
}

void TrackCutter::write(const Buffer& block) {
    size_t done = 0;
    while (done < block.size()) {
        if (position_ == track_end_) {
            finish_track();
            start_track();
            continue;
        }
        const size_t count = std::min<Position>(block.size() - done, track_end_ - position_);
        if (count == block.size()) {
            writer_->write(block);
        } else {
            piece_.clear();
            piece_.append(block, done, count);
            writer_->write(piece_);
        }
        done += count;
        position_ += count;
    }
}

std::vector<WrittenFile> TrackCutter::finish() {
    finish_track();
    if (written_.size() < tracks_.size()) refuse_empty(tracks_[written_.size()], stream_.output);
    return written_;
}

void TrackCutter::start_track() {
    const Track& track = tracks_[files_.size()];
    if (stream_.output.verifies && is_stream(track.path))
        fail("--verify cannot read back what goes to a pipe or a device; write to a file, or remove it");
    track_end_ = UINT64_MAX;
    if (track.end) {
        const Position granule = track_granule(stream_);
        const Position nearest = (track.end->at(stream_.signal.rate) + granule / 2) / granule * granule;
        track_end_ = std::max(position_, nearest);
    }
    std::optional<Position> length;
    if (stream_.length) length = std::min(track_end_, *stream_.length) - std::min(position_, *stream_.length);
    writer_.emplace(stream_, track, files_.emplace_back(track.path), position_, length, notices_);
}

void TrackCutter::finish_track() {
    if (writer_->samples() == 0 && tracks_.size() > 1) refuse_empty(tracks_[written_.size()], stream_.output);
    written_.push_back(writer_->finish());
}

}  // namespace bitrender
