// WavPack, which holds PCM or DSD, through libwavpack.
#include <fmt/format.h>
#include <wavpack/wavpack.h>
#include <algorithm>
#include <bit>
#include <cstdio>

#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/wavpack_checks.hpp"
#include "io/formats/wavpack_correction.hpp"
#include "io/sound/file_reader.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

/// libwavpack's way into an InputFile.
struct Stream {
    InputFile& file;
    CallbackGuard guard;

    static Stream& of(void* self) { return *static_cast<Stream*>(self); }

    static int seek(void* self, int64_t distance, int from) {
        InputFile& file = of(self).file;
        int64_t target = distance;
        if (from == SEEK_CUR) target += static_cast<int64_t>(file.position());
        if (from == SEEK_END) target += static_cast<int64_t>(*file.size());
        if (target < 0) return -1;
        file.seek(target);
        return 0;
    }

    WavpackStreamReader64 callbacks{
        .read_bytes =
            [](void* self, void* into, int32_t count) {
                return of(self).guard.run(
                    0, [&] { return of(self).file.read(count).copy(static_cast<char*>(into), count); });
            },
        .get_pos = [](void* self) { return static_cast<int64_t>(of(self).file.position()); },
        .set_pos_abs = [](void* self, int64_t position) { return seek(self, position, SEEK_SET); },
        .set_pos_rel = seek,
        .push_back_byte = [](void* self, int byte) { return seek(self, -1, SEEK_CUR) == 0 ? byte : EOF; },
        .get_length = [](void* self) { return static_cast<int64_t>(*of(self).file.size()); },
        .can_seek = [](void*) { return 1; },
    };
};

struct Correction {
    explicit Correction(const std::string& path) : file{path} {}

    InputFile file;
    Stream stream{file};
};

class WavpackReader final : public FileReader {
public:
    explicit WavpackReader(SoundInput input) : FileReader{std::move(input)}, stream_{file_} {
        file_.make_seekable();
        take_trailing_tags();
        blocks_ = survey_wavpack(file_, integrity_);
        file_.seek(blocks_.end);
        if (blocks_.samples >= blocks_.promised.value_or(0)) account_for_rest();
        open(OPEN_WRAPPER);
        describe();
        read_wrapper();
        info_.is_lossy = (WavpackGetMode(context_.get()) & MODE_HYBRID) != 0;
        if (info_.is_lossy) take_correction();
        open(0);  // again, so that libwavpack does not collect the wrapper a second time
        if (blocks_.promised) integrity_.promised = *blocks_.promised * samples_per_step();
        if (blocks_.promised.value_or(blocks_.samples) == blocks_.samples)
            info_.length = blocks_.samples * samples_per_step();
        if (std::ranges::is_sorted(order_.place_in_file))
            md5_ = WavpackMd5::start(context_.get(), info_.signal, info_.depth);
    }

private:
    /// libwavpack counts DSD in bytes.
    Position samples_per_step() const { return info_.signal.kind == Kind::bits ? 8 : 1; }

    void take_correction() {
        const std::optional<std::string> path = find_correction_file(file_.name());
        if (!path) {
            input_.warn(
                "it is a hybrid file, and only its lossy part is read; put its correction file (.wvc) beside "
                "it to restore the rest");
            return;
        }
        auto correction = std::make_unique<Correction>(*path);
        if (const std::optional<std::string> fault = fault_of_correction(correction->file, blocks_)) {
            input_.warn(
                fmt::format("its correction file {} {}, so only its lossy part is read", *path, *fault));
            return;
        }
        correction_ = std::move(correction);
        info_.is_lossy = false;
    }

    void rethrow() {
        stream_.guard.rethrow();
        if (correction_) correction_->stream.guard.rethrow();
    }

    void open(int flags) {
        // Taken as a stream, it is read past the length that its first block gives.
        if (blocks_.samples > blocks_.promised.value_or(0)) flags |= OPEN_STREAMING;
        char reason[80] = "";
        file_.seek(0);
        if (correction_) correction_->file.seek(0);
        Stream* corrections = correction_ ? &correction_->stream : nullptr;
        context_.reset(WavpackOpenFileInputEx64(&stream_.callbacks, &stream_, corrections, reason,
                                                flags | OPEN_DSD_NATIVE | OPEN_NORMALIZE | OPEN_ALT_TYPES,
                                                0));
        rethrow();
        if (!context_) file_.refuse(fmt::format("libwavpack cannot open it: {}", reason));
    }

    void describe() {
        WavpackContext* context = context_.get();
        const bool is_dsd = (WavpackGetQualifyMode(context) & QMODE_DSD_AUDIO) != 0;
        info_.format = "wv";
        info_.signal = input_.checked(is_dsd ? Kind::bits : Kind::pcm, WavpackGetNativeSampleRate(context),
                                      WavpackGetNumChannels(context));
        if (!is_dsd)
            info_.depth = {8U * WavpackGetBytesPerSample(context),
                           (WavpackGetMode(context) & MODE_FLOAT) != 0};
        read_speakers();
    }

    /// The mask has only the channels that are in a WAV file's order; the identities have all. The layout's
    /// "reordering" is of no account: it leads from the order that we get back to that of a CAF source.
    void read_speakers() {
        constexpr unsigned last_of_wav = 18;
        constexpr unsigned unassigned = 255;
        const size_t channels = info_.signal.channels;
        std::vector<unsigned char> identities(channels + 1);
        WavpackGetChannelIdentities(context_.get(), identities.data());
        identities.pop_back();
        std::vector<Speakers> in_file;
        in_file.reserve(channels);
        for (const unsigned identity : identities)
            in_file.push_back(identity >= 1 && identity <= last_of_wav ? Speakers{1} << (identity - 1) : 0);
        order_ = SpeakerOrder{in_file};
        if (order_.speakers != 0) {
            info_.speakers = order_.speakers;
            return;
        }
        const Speakers mask = WavpackGetChannelMask(context_.get());
        info_.speakers = speakers_in_mask(mask, channels);
        const std::vector<Speakers> named = each_of(mask);
        for (size_t channel = 0; channel < channels; ++channel) {
            if (identities[channel] == unassigned ||
                (channel < named.size() && named[channel] == in_file[channel]))
                continue;
            input_.warn(
                fmt::format("its channel {} is for a speaker that a WAV channel mask cannot name there; the "
                            "channels keep their order, and their speakers are taken as {}",
                            channel + 1, describe_speakers(info_.speakers)));
            return;
        }
    }

    void sort_channels() {
        if (std::ranges::is_sorted(order_.place_in_file)) return;
        const size_t channels = info_.signal.channels;
        const std::vector<int32_t> in_file = integers_;
        for (size_t i = 0; i < in_file.size(); ++i)
            integers_[i] = in_file[i - i % channels + order_.place_in_file[i % channels]];
    }

    /// WavPack keeps all of its source file but the sound. Its own tags come first.
    void read_wrapper() {
        WavpackSeekTrailingWrapper(context_.get());
        rethrow();
        const auto* bytes = reinterpret_cast<const char*>(WavpackGetWrapperData(context_.get()));
        if (!bytes) return;
        info_.tags.merge(tags_of_wrapper({bytes, WavpackGetWrapperBytes(context_.get())}, info_.signal.rate),
                         "the header of its source");
    }

    void decode(size_t wanted, Buffer& piece) override {
        const size_t channels = piece.channels();
        const size_t steps = (wanted + samples_per_step() - 1) / samples_per_step();
        integers_.resize(steps * channels);
        integers_.resize(WavpackUnpackSamples(context_.get(), integers_.data(), steps) * channels);
        rethrow();
        // Blocks that their corrections do not fit come out as silence, which is worse than the lossy part.
        if (correction_ && WavpackGetNumErrors(context_.get()) > 0) {
            file_.refuse(
                fmt::format("its correction file {} is another file's, or one of the two is damaged; move it "
                            "away to read the lossy part",
                            correction_->file.name()));
        }
        sort_channels();
        if (piece.kind() == Kind::bits) {
            decode_dsd(std::string(integers_.begin(), integers_.end()), {}, piece);
        } else {
            piece.resize(integers_.size() / channels);
            const double scale = 1 / info_.depth.full_scale();
            for (size_t i = 0; i < integers_.size(); ++i)
                piece.pcm(i % channels)[i / channels] =
                    info_.depth.is_float ? std::bit_cast<float>(integers_[i]) : integers_[i] * scale;
        }
        const bool lacks_blocks = piece.empty() && decoded() < blocks_.samples * samples_per_step();
        if (WavpackGetNumErrors(context_.get()) > 0 || lacks_blocks)
            integrity_.add_damage({.parts = "blocks"});
        if (!md5_) return;
        md5_->add(integers_, piece);
        if (piece.empty()) integrity_.fails_checksum |= !md5_->matches(context_.get());
    }

    std::optional<Position> go_to(Position target) override {
        if (!blocks_.promised) return {};  // libwavpack does not seek in a stream
        md5_.reset();
        const Position step = target / samples_per_step();
        const bool has_arrived = WavpackSeekSample64(context_.get(), static_cast<int64_t>(step)) != 0;
        rethrow();
        if (has_arrived) return step * samples_per_step();
        open(0);  // a failed seek leaves the context of no use
        return 0;
    }

    Stream stream_;
    std::unique_ptr<Correction> correction_;
    WavpackSurvey blocks_;
    SpeakerOrder order_;
    Handle<WavpackContext, WavpackCloseFile> context_;
    std::unique_ptr<WavpackMd5> md5_;
    std::vector<int32_t> integers_;
};

}  // namespace

std::unique_ptr<Reader> read_wavpack(SoundInput input) {
    return FileReader::open<WavpackReader>(std::move(input));
}

}  // namespace bitrender
