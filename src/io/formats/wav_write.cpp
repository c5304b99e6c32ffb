// WAV, and RF64 where it is asked for or the sound passes 4 GiB.
#include "io/file/bytes.hpp"
#include "io/file/splice.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/wav.hpp"
#include "io/tags/formats/chunk_tags.hpp"

namespace bitrender {
namespace {

using namespace std::string_literals;
using wav::size_elsewhere;

class WavWriter final : public Writer {
public:
    explicit WavWriter(SoundOutput output)
        : output_{std::move(output)}, file_{output_.file}, info_{output_.info}, left_over_{info_.tags} {
        if (info_.signal.rate * frame_bytes() > size_elsewhere)
            file_.refuse("WAV cannot state so many bytes a second; use a lower rate, or raw");
        leading_chunks_ = take_broadcast_chunk(left_over_, info_.signal.rate);
        trailing_chunks_ = take_riff_tags(left_over_, {info_.length.value_or(0), info_.signal.rate});
        // With no length in the header, whatever followed the sound would be played.
        if (!info_.length && !file_.is_seekable()) leading_chunks_ += std::exchange(trailing_chunks_, "");
        file_.write(header(info_.length));
        sound_starts_ = file_.size();
    }

    void write(const Buffer& block) override {
        encode_pcm(block, info_.depth, bytes_);
        file_.write(bytes_);
    }

    void finish(Tags& tags) override {
        const uint64_t sound_bytes = file_.size() - sound_starts_;
        if (!file_.is_seekable()) {
            if (info_.length) file_.write(pad_for(sound_bytes) + trailing_chunks_);
            output_.leave_late_tags(tags, left_over_);
            return;
        }
        // Leaving room in every header for what may come would be quicker than moving the sound, but would
        // make the bytes depend on whether it came from a pipe.
        const Position length = sound_bytes / frame_bytes();
        std::string broadcast = take_broadcast_chunk(tags, info_.signal.rate);
        if (broadcast.size() >= leading_chunks_.size()) leading_chunks_ = std::move(broadcast);
        trailing_chunks_ = take_riff_tags(tags, {length, info_.signal.rate});
        file_.write(pad_for(sound_bytes) + trailing_chunks_);
        replace_start(file_, sound_starts_, header(length));
    }

private:
    size_t frame_bytes() const { return info_.depth.bytes() * info_.signal.channels; }

    std::string fmt_chunk() const {
        const size_t channels = info_.signal.channels;
        const Speakers speakers = speakers_or_usual(info_.speakers, channels);
        const uint64_t code = info_.depth.is_float ? wav::float_code : wav::integer_code;
        const std::string common = little(channels, 2) + little(info_.signal.rate, 4) +
                                   little(info_.signal.rate * frame_bytes(), 4) + little(frame_bytes(), 2) +
                                   little(info_.depth.bits, 2);
        if (channels <= 2 && speakers == usual_speakers(channels))
            return riff_chunk("fmt ", little(code, 2) + common + (info_.depth.is_float ? little(0, 2) : ""));
        const std::string guid = little(code, 4) + "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"s;
        return riff_chunk("fmt ", little(wav::extensible_code, 2) + common + little(22, 2) +
                                      little(info_.depth.bits, 2) + little(speakers, 4) + guid);
    }

    std::string header(std::optional<Position> length) {
        std::string chunks = fmt_chunk();
        if (info_.depth.is_float)
            chunks +=
                riff_chunk("fact", little(std::min(length.value_or(size_elsewhere), size_elsewhere), 4));
        chunks += leading_chunks_;
        if (!length)
            return "RIFF" + little(size_elsewhere, 4) + "WAVE" + chunks + "data" + little(size_elsewhere, 4);

        const uint64_t sound = *length * frame_bytes();
        const uint64_t total = 4 + chunks.size() + 8 + sound + sound % 2 + trailing_chunks_.size();
        is_wide_ |= total >= size_elsewhere || info_.format == "rf64";
        if (!is_wide_) return "RIFF" + little(total, 4) + "WAVE" + chunks + "data" + little(sound, 4);
        const std::string sizes =
            riff_chunk("ds64", little(total + 36, 8) + little(sound, 8) + little(*length, 8) + little(0, 4));
        return "RF64" + little(size_elsewhere, 4) + "WAVE" + sizes + chunks + "data" +
               little(size_elsewhere, 4);
    }

    SoundOutput output_;
    OutputFile& file_;
    const SoundInfo& info_;
    Tags left_over_;  // of those that were known at the start
    std::string leading_chunks_, trailing_chunks_;
    uint64_t sound_starts_ = 0;
    bool is_wide_ = false;
    std::string bytes_;
};

}  // namespace

std::unique_ptr<Writer> write_wav(SoundOutput output) {
    return std::make_unique<WavWriter>(std::move(output));
}

}  // namespace bitrender
