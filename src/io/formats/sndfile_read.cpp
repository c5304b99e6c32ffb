#include <fmt/core.h>

#include "base/encoding.hpp"
#include "io/bytes.hpp"
#include "io/formats/ogg_page.hpp"
#include "io/formats/sndfile_types.hpp"
#include "io/taglib.hpp"

namespace bitrender {
namespace {

/// libsndfile's way into an InputFile. Unlike the file, it may stand past the end.
struct Stream {
    InputFile& file;
    CallbackGuard guard;
    sf_count_t position = 0;

    static Stream& of(void* self) { return *static_cast<Stream*>(self); }

    SF_VIRTUAL_IO callbacks{
        .get_filelen = [](void* self) { return static_cast<sf_count_t>(*of(self).file.size()); },
        .seek =
            [](sf_count_t distance, int from, void* self) {
                const sf_count_t base = from == SEEK_SET   ? 0
                                        : from == SEEK_CUR ? of(self).position
                                                           : *of(self).file.size();
                return of(self).position = std::max<sf_count_t>(0, static_cast<uint64_t>(base) + distance);
            },
        .read =
            [](void* into, sf_count_t count, void* self) {
                return of(self).guard.run(sf_count_t{0}, [&] {
                    of(self).file.seek(of(self).position);
                    const size_t got = of(self).file.read(count).copy(static_cast<char*>(into), count);
                    of(self).position += got;
                    return got;
                });
            },
        .tell = [](void* self) { return of(self).position; },
    };
};

class SndfileReader final : public Reader {
public:
    explicit SndfileReader(SoundInput input) : input_{std::move(input)}, stream_{input_.file} {
        input_.file.make_seekable();
        const std::string head{input_.file.peek(12)};
        SF_INFO found{};
        std::string reason;
        file_ = open_sndfile(stream_.callbacks, SFM_READ, found, &stream_, reason);
        stream_.guard.rethrow();
        if (!file_) {
            input_.file.refuse(!reason.empty() ? "it cannot be read: " + reason
                                               : "this is no sound file of a known format; decode it with "
                                                 "ffmpeg, or if it is raw sound, give --in-format");
        }
        info_.signal = input_.checked(Kind::pcm, found.samplerate, found.channels);
        describe(found.format & SF_FORMAT_TYPEMASK, found.format & SF_FORMAT_SUBMASK);
        if (found.frames < SF_COUNT_MAX) info_.length = found.frames;
        if (head.starts_with("OggS")) check_pages();
        read_tags();

        const uint64_t claimed = head.starts_with("RIFF") ? little_at(head, 4, 4)
                                 : head.starts_with("FORM") || head.starts_with("RIFX") ? big_at(head, 4, 4)
                                                                                        : 0;
        if (claimed > *input_.file.size() && claimed < 0x7FFF0000) {
            input_.warn(fmt::format(
                "it is truncated: it declares {} bytes, but has {}; the sound that is there is kept",
                claimed + 8, *input_.file.size()));
        }
    }

private:
    void describe(int container, int code) {
        info_.format = container == SF_FORMAT_RF64 ? "rf64" : container == SF_FORMAT_FLAC ? "flac" : "wav";
        for (const SndfileType& type : sndfile_types) {
            if (type.container == container && (container != SF_FORMAT_OGG || type.only_code == code))
                info_.format = type.name;
        }
        for (const auto& [known, depth] : sndfile_depths) {
            if (known == code) info_.depth = depth;
        }
        const size_t channels = info_.signal.channels;
        order_ = fixed_order(container, channels);
        std::vector<int> map(channels);
        if (sf_command(file_.get(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                       static_cast<int>(channels * sizeof(int))) == SF_TRUE) {
            std::vector<Speakers> speakers;
            for (const int place : map) {
                const size_t bit = std::ranges::find(sndfile_speakers, place) - std::begin(sndfile_speakers);
                speakers.push_back(bit < std::size(sndfile_speakers) ? 1U << bit : 0);
            }
            order_ = SpeakerOrder{speakers};
        }
        info_.speakers = speakers_or_usual(order_.speakers, channels);
    }

    /// libsndfile stops at the end of the first stream, or of the file, and does not say which.
    void check_pages() {
        InputFile& file = input_.file;
        bool has_ended = false;
        for (uint64_t at = 0;;) {
            file.seek(at);
            const OggPage page{file.peek(OggPage::longest_head)};
            if (!page.is_valid || (at += page.size) > *file.size()) break;
            if (has_ended && page.begins_stream)
                return input_.warn(
                    "it is a chain of streams, and only the first is read; ffmpeg can decode them all");
            has_ended = page.ends_stream;
        }
        if (!has_ended)
            input_.warn(
                "it is truncated or damaged, since its stream has no end; the sound that is there is kept");
    }

    void read_tags() {
        info_.tags = read_native_tags(input_.file, input_.notices);
        for (const auto& [id, name] : sndfile_strings) {
            if (const char* text = sf_get_string(file_.get(), id))
                info_.tags.fill_in(name, utf8_or_western(text));
        }
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        const size_t channels = piece.channels();
        interleaved_.resize(wanted * channels);
        piece.resize(std::max<sf_count_t>(
            0, sf_readf_double(file_.get(), interleaved_.data(), static_cast<sf_count_t>(wanted))));
        stream_.guard.rethrow();
        for (size_t channel = 0; channel < channels; ++channel) {
            const std::span<double> samples = piece.pcm(channel);
            for (size_t i = 0; i < samples.size(); ++i)
                samples[i] = interleaved_[i * channels + order_.place_in_file[channel]];
        }
        delivered_ += piece.size();
        if (piece.empty() && delivered_ < info_.length.value_or(0))
            input_.warn_cut_short(delivered_, *info_.length);
    }

    SoundInput input_;
    Stream stream_;
    Sndfile file_;
    SpeakerOrder order_;
    std::vector<double> interleaved_;
    Position delivered_ = 0;
};

}  // namespace

bool is_sndfile(InputFile& file) {
    // Its other tests are too loose: raw sound passes for MP3 often enough.
    const std::string_view head = file.peek(4);
    return head == "FORM" || head == "RIFF" || head == "RIFX" || head == "OggS" || head == "caff" ||
           head == ".snd";
}

std::unique_ptr<Reader> read_sndfile(SoundInput input) {
    return std::make_unique<SndfileReader>(std::move(input));
}

}  // namespace bitrender
