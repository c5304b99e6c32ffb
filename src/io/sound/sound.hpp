// What every reader and writer of sound files has in common.
#pragma once

#include <bitrender/error.hpp>
#include <bitrender/input.hpp>
#include <memory>

#include "io/file/input_file.hpp"
#include "io/file/output_file.hpp"
#include "io/sound/dsd_bytes.hpp"
#include "io/sound/pcm_bytes.hpp"
#include "io/sound/speakers.hpp"
#include "io/tags/tags.hpp"

namespace bitrender {

class ThreadPool;
namespace sacd {
struct Disc;
}

struct SoundInfo {
    std::string format;
    std::string coding;  ///< if the format has several: "dst"
    SignalFormat signal;
    Depth depth;
    std::optional<Position> length;
    std::optional<Speakers> speakers;  ///< empty if the source has no way to say
    Tags tags;                         ///< from a pipe, those that follow the sound arrive only at its end
    bool is_lossy = false;             ///< its code left out some of the sound, as MP3 does
    std::shared_ptr<const sacd::Disc> disc;  ///< of an SACD image: all its areas and their tracks
};

/// An open file, and what its reader needs besides. Damage that can be worked around goes to `notices`.
struct SoundInput {
    InputFile file;
    Notices& notices;
    ThreadPool* threads = nullptr;
    Tags outer_tags;  ///< that stand around the format's own structure

    void warn(std::string_view text) const { notices.warn(file.name() + ": " + std::string{text}); }
    /// Refuses a rate or a number of channels that is zero or past the limits.
    SignalFormat checked(Kind kind, uint64_t rate, uint64_t channels) const;
};

class Reader {
public:
    virtual ~Reader() = default;

    const SoundInfo& info() const { return info_; }
    /// Replaces the contents of `block` with the next `count` samples; with fewer only at the end.
    void read(size_t count, Buffer& block);
    /// Like read, but stays in place.
    void peek(size_t count, Buffer& block);
    /// How many have been read or skipped.
    Position position() const { return position_; }
    /// Seeks where it can. Returns how many there were to skip.
    Position skip(Position count);

protected:
    /// Fills the empty `piece` with about `wanted` samples, or however many suit the format; none at the end.
    virtual void read_piece(size_t wanted, Buffer& piece) = 0;
    /// Goes to a place at or before `target` and returns it, if it can. The target lies ahead, within the
    /// length.
    virtual std::optional<Position> seek_near(Position /*target*/) { return {}; }

    SoundInfo info_;

private:
    void fill(size_t count);

    std::optional<Queue> ready_;
    Buffer piece_;
    Position position_ = 0;
    bool has_ended_ = false;
};

/// Where sound goes, and how. A writer to a pipe puts the length in its header, if that is given.
struct SoundOutput {
    OutputFile& file;
    SoundInfo info;
    DsdLayout layout;  ///< of raw DSD
    Notices& notices;
    Position place_in_stream = 0;  ///< of a track that is cut from a longer stream
    size_t threads = 1;            ///< how many the job may use

    void warn(std::string_view text) const { notices.warn(file.name() + ": " + std::string{text}); }
    /// For a writer that had to store its tags at the start, and was left with `left_over` of those. It
    /// leaves in `tags` just that, and the names of all that arrived since.
    void leave_late_tags(Tags& tags, Tags left_over) const;
    /// Warns if the format will name other speakers than the sound is for.
    void report_speakers(Speakers written) const;
};

class Writer {
public:
    virtual ~Writer() = default;
    /// PCM must already fit the depth.
    virtual void write(const Buffer& block) = 0;
    /// Takes out of `tags` what the file holds. They may have grown since the start, if the sound came from a
    /// pipe.
    virtual void finish(Tags& tags) = 0;
};

}  // namespace bitrender
