// What libwavpack leaves to its caller: whether the blocks are all there, the MD5, and the source's own tags.
#pragma once

#include <md5.h>
#include <wavpack/wavpack.h>
#include <memory>

#include "io/file/input_file.hpp"
#include "io/sound/dsd_bytes.hpp"
#include "io/sound/integrity.hpp"
#include "io/sound/pcm_bytes.hpp"
#include "io/tags/tags.hpp"

namespace bitrender {

/// Counts are libwavpack's, so DSD is in bytes.
struct WavpackSurvey {
    std::optional<uint64_t> promised;
    uint64_t samples = 0;  ///< in the whole blocks, up to any damage
    uint64_t end = 0;      ///< of those blocks
};

/// Walks the heads of the blocks. Refuses a file whose format changes on the way.
WavpackSurvey survey_wavpack(InputFile& file, Integrity& integrity);

/// `wrapper` is a WAV, AIFF, CAF, DSF or DSDIFF file with its sound taken out.
Tags tags_of_wrapper(std::string_view wrapper, Rate rate);

/// WavPack's MD5 is of the sound as its source file held it.
class WavpackMd5 {
public:
    /// Null if the file has none that can be checked.
    static std::unique_ptr<WavpackMd5> start(WavpackContext* context, const SignalFormat& signal,
                                             Depth depth);
    WavpackMd5(int source_mode, const SignalFormat& signal, Depth depth);

    /// The same samples twice: as libwavpack gives them, and as we do.
    void add(std::span<const int32_t> integers, const Buffer& piece);
    bool matches(WavpackContext* context);

private:
    void add_bytes(std::string_view bytes);

    int source_mode_;
    Depth depth_;
    std::optional<DsdPacker> dsd_;
    MD5_CTX state_{};
};

}  // namespace bitrender
