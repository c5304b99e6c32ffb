// What we know of libsndfile's formats, for its reader and its writer.
#pragma once

#include <sndfile.h>
#include <span>

#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"

namespace bitrender {

struct SndfileType {
    const char* name;
    const char* extensions;
    int container;
    int only_code = 0;  ///< if it has no choice of depth
    bool has_tags = false;

    bool is_lossy() const { return container == SF_FORMAT_OGG || container == SF_FORMAT_MPEG; }
    /// libsndfile's number for it; 0 if it lacks that depth.
    int format_at(Depth depth) const;
};

std::span<const SndfileType> sndfile_types();
/// Our name for one of libsndfile's numbers.
/// For 24-bit PAF, the frames that each call must read or write. libsndfile mixes up the channels of a call
/// for more than 2,048 samples, and drops the rest of the last block of ten frames if a call ends inside it.
std::optional<size_t> frames_per_call(int format, size_t channels);

std::string name_of_sndfile_format(int format);
/// 0 bits for a lossy or companded code.
Depth depth_of_code(int code);
/// Vorbis and Opus fix their own order of speakers.
SpeakerOrder vorbis_order(size_t channels);

using Sndfile = Handle<SNDFILE, sf_close>;

/// libsndfile's way into bytes of ours. It must outlive the file that is opened on it.
class SndfileStream {
public:
    virtual ~SndfileStream() = default;

    /// Null if it fails; `reason` is then empty for a format that libsndfile does not know.
    Sndfile open(int mode, SF_INFO& info, std::string& reason);
    /// Call this when libsndfile has returned.
    void rethrow() const { guard_.rethrow(); }

protected:
    virtual uint64_t size() const = 0;
    virtual size_t read_at(uint64_t position, std::span<char> into) = 0;
    virtual void write_at(uint64_t /*position*/, std::string_view /*bytes*/) {}

private:
    CallbackGuard guard_;
    sf_count_t position_ = 0;
};

}  // namespace bitrender
