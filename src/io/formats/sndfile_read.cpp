// libsndfile decodes the samples of all other formats. Their headers, tags and speakers we look at ourselves.
#include <fmt/format.h>
#include <algorithm>
#include <bit>
#include <cmath>

#include "io/containers/caf.hpp"
#include "io/containers/core_audio_layout.hpp"
#include "io/containers/header_survey.hpp"
#include "io/containers/ogg.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/sndfile_types.hpp"
#include "io/sound/file_reader.hpp"
#include "io/tags/formats/vorbis_comments.hpp"

namespace bitrender {
namespace {

/// The file as libsndfile sees it: with its header put right.
class PatchedFile final : public SndfileStream {
public:
    PatchedFile(InputFile& file, const HeaderSurvey& survey) : file_{file}, survey_{survey} {}

    /// The end of the furthest read since the last call.
    uint64_t take_reach() { return std::exchange(reach_, 0); }

private:
    uint64_t size() const override { return survey_.visible_end.value_or(*file_.size()); }

    size_t read_at(uint64_t position, std::span<char> into) override {
        file_.seek(position);
        const uint64_t wanted = std::min<uint64_t>(into.size(), size() - std::min(size(), position));
        const size_t count = file_.read(wanted).copy(into.data(), into.size());
        for (const auto& [place, bytes] : survey_.patches) {
            const uint64_t end = std::min(place + bytes.size(), position + count);
            for (uint64_t at = std::max(place, position); at < end; ++at)
                into[at - position] = bytes[at - place];
        }
        if (count > 0) reach_ = std::max(reach_, position + count);
        return count;
    }

    InputFile& file_;
    const HeaderSurvey& survey_;
    uint64_t reach_ = 0;
};

/// Of a code whose samples all take the same room; 0 for the others.
size_t bytes_per_sample(int code) {
    if (code == SF_FORMAT_ULAW || code == SF_FORMAT_ALAW || code == SF_FORMAT_DPCM_8) return 1;
    const bool is_packed = code >= SF_FORMAT_ALAC_16 && code <= SF_FORMAT_ALAC_32;
    return is_packed ? 0 : depth_of_code(code).bytes();
}

bool is_lossy_code(int code) {
    constexpr int lossy[] = {SF_FORMAT_VORBIS,        SF_FORMAT_OPUS,           SF_FORMAT_MPEG_LAYER_I,
                             SF_FORMAT_MPEG_LAYER_II, SF_FORMAT_MPEG_LAYER_III, SF_FORMAT_IMA_ADPCM,
                             SF_FORMAT_MS_ADPCM,      SF_FORMAT_VOX_ADPCM,      SF_FORMAT_NMS_ADPCM_16,
                             SF_FORMAT_NMS_ADPCM_24,  SF_FORMAT_NMS_ADPCM_32,   SF_FORMAT_G721_32,
                             SF_FORMAT_G723_24,       SF_FORMAT_G723_40,        SF_FORMAT_GSM610};
    return std::ranges::count(lossy, code) > 0;
}

class SndfileReader final : public FileReader {
public:
    explicit SndfileReader(SoundInput input) : FileReader{std::move(input)}, stream_{file_, survey_} {
        file_.make_seekable();
        if (alac_in_caf(file_) == CafAlac::deep_pairs)
            input_.warn(
                "libsndfile can misread noisy passages of such ALAC; install ffmpeg, which reads them "
                "rightly");
        if (const ChunkLayout* layout = chunk_layout_of(file_.peek(4))) {
            open_chunked(*layout);
        } else if (file_.peek(4) == "OggS") {
            open_ogg();
        } else {
            open_fixed_header();
        }
        info_.speakers = order_.speakers;
        stream_.take_reach();
    }

private:
    int container() const { return format_ & SF_FORMAT_TYPEMASK; }
    int code() const { return format_ & SF_FORMAT_SUBMASK; }
    size_t frame_bytes() const { return bytes_per_sample(code()) * info_.signal.channels; }

    void open() {
        SF_INFO found{};
        std::string reason;
        sndfile_ = stream_.open(SFM_READ, found, reason);
        if (!sndfile_) {
            file_.refuse(
                !reason.empty()
                    ? "its header is damaged, or of a kind that libsndfile cannot read; try ffmpeg (" +
                          reason + ")"
                    : "this is no sound file of a known format, or its header is damaged; decode it with "
                      "ffmpeg, or if it is raw sound, give --in-format");
        }
        format_ = found.format;
        info_.signal = input_.checked(Kind::pcm, found.samplerate, found.channels);
        if (frames_per_call(format_, found.channels) == 0U)
            file_.refuse("libsndfile cannot read 24-bit PAF with so many channels");
        info_.format = name_of_sndfile_format(format_);
        info_.depth = depth_of_code(code());
        info_.is_lossy = is_lossy_code(code());
        if (found.frames >= 0 && found.frames < SF_COUNT_MAX) info_.length = found.frames;
        order_ = SpeakerOrder::usual(info_.signal.channels);
    }

    void open_chunked(const ChunkLayout& layout) {
        ChunkedFile chunks{file_, layout, integrity_};
        survey_ = survey_chunks(file_, layout, chunks, integrity_);
        if (survey_.sound_bytes) account_for_rest();
        open();
        set_tags(chunks.tags(info_.signal.rate));
        if (survey_.sound_bytes && frame_bytes() > 0) {
            last_sample_ = *survey_.sound_bytes / frame_bytes();
            // The sound chunk of an AIFF file may end with padding, which its count of samples leaves out.
            const Position counted = big_at(chunks.format_chunk("COMM"), 2, 4);
            const uint64_t excess_bytes = (last_sample_ - std::min(counted, last_sample_)) * frame_bytes();
            if (counted > 0 && excess_bytes < std::max<uint64_t>(survey_.block_bytes, 2))
                last_sample_ = std::min(counted, last_sample_);
            if (counted > 0 && !survey_.is_size_missing) integrity_.promised = counted;
            set_length(std::min(info_.length.value_or(last_sample_), last_sample_));
        }
        if (container() == SF_FORMAT_SVX && info_.signal.channels > 1)
            file_.refuse(
                "its channels lie one after the other, which libsndfile misreads; decode it with SoX");
        read_speakers(chunks.format_chunk("fmt "), layout);
        warn_of_fractional_rate(chunks.format_chunk("COMM"), chunks.format_chunk("desc"));
    }

    /// AIFF has its rate as a float of 80 bits, and CAF as one of 64.
    void warn_of_fractional_rate(std::string_view aiff, std::string_view caf) const {
        if (aiff.empty() && caf.empty()) return;
        const double rate = caf.empty() ? std::ldexp(static_cast<double>(big_at(aiff, 10, 8)),
                                                     static_cast<int>(big_at(aiff, 8, 2)) - 16446)
                                        : std::bit_cast<double>(big_at(caf, 0, 8));
        if (std::abs(rate - static_cast<double>(info_.signal.rate)) > 1e-6)
            input_.warn(fmt::format("its rate of {:.3f} Hz is taken as {} Hz, since rates are whole hertz",
                                    rate, info_.signal.rate));
    }

    void read_speakers(std::string_view fmt, const ChunkLayout& layout) {
        const size_t channels = info_.signal.channels;
        const auto number_at = layout.is_big_endian ? big_at : little_at;
        if (number_at(fmt, 0, 2) == 0xFFFE)
            order_.speakers = speakers_in_mask(number_at(fmt, 20, 4), channels);
        if (survey_.channel_layout.size() < 12) return;
        const std::optional<SpeakerOrder> named = parse_core_audio_layout(survey_.channel_layout, channels);
        if (!named) info_.tags.unread.emplace_back("its layout of speakers, which is of an unknown kind");
        if (named || channels > 2) order_ = named.value_or(SpeakerOrder{std::vector<Speakers>(channels)});
        order_.speakers = speakers_in_mask(order_.speakers, channels);
    }

    void open_ogg() {
        take_trailing_tags();
        const OggSurvey survey = survey_ogg(file_, integrity_);
        open();
        if (integrity_ != Integrity{}) info_.length.reset();
        Tags tags;
        for (const std::string& packet : survey.headers) {
            for (const std::string_view mark : {"\3vorbis", "OpusTags"}) {
                if (packet.starts_with(mark)) tags = parse_vorbis_comments(text_at(packet, mark.size()));
            }
        }
        if (!survey.has_all_headers) tags.faults.push_back(tags_too_large());
        set_tags(std::move(tags));
        // Of Opus's families of channel mappings, only the first two are for speakers.
        const bool is_opus = !survey.headers.empty() && survey.headers[0].starts_with("OpusHead");
        const size_t channels = info_.signal.channels;
        order_ = is_opus && byte_at(survey.headers[0], 18) > 1 ? SpeakerOrder{std::vector<Speakers>(channels)}
                                                               : vorbis_order(channels);
        order_.speakers = speakers_in_mask(order_.speakers, channels);
    }

    void open_fixed_header() {
        take_trailing_tags();
        survey_ = survey_fixed_header(file_, integrity_);
        open();
        set_tags(tags_of_fixed_header(info_.format, file_));
        if (frame_bytes() > 0) integrity_.promised = promised_samples(info_.format, file_, frame_bytes());
        last_sample_ = info_.length.value_or(UINT64_MAX);
        if (info_.length) set_length(last_sample_);
        runs_to_end_of_file_ = true;
    }

    void decode(size_t wanted, Buffer& piece) override {
        const size_t channels = piece.channels();
        wanted = frames_per_call(format_, channels).value_or(wanted);
        const auto count = static_cast<sf_count_t>(std::min<Position>(wanted, last_sample_ - decoded()));
        interleaved_.resize(count * channels);
        piece.resize(std::max<sf_count_t>(0, sf_readf_double(sndfile_.get(), interleaved_.data(), count)));
        stream_.rethrow();
        if (sf_error(sndfile_.get()) != SF_ERR_NO_ERROR)
            integrity_.add_damage({.parts = "data", .first_at = decoded()});
        for (size_t channel = 0; channel < channels; ++channel) {
            const std::span<double> samples = piece.pcm(channel);
            for (size_t i = 0; i < samples.size(); ++i)
                samples[i] = interleaved_[i * channels + order_.place_in_file[channel]];
        }
        if (piece.empty() && runs_to_end_of_file_) count_unread_bytes();
    }

    void count_unread_bytes() {
        const uint64_t end_mark = container() == SF_FORMAT_VOC ? 1 : 0;
        const uint64_t reach = std::max<uint64_t>(stream_.take_reach(), 1) + end_mark;
        if (decoded() > 0) integrity_.unread_bytes = *file_.size() - std::min(*file_.size(), reach);
    }

    /// The other codes depend on the samples before, so after a seek they would give others than a whole read
    /// does.
    std::optional<Position> go_to(Position target) override {
        const bool is_plain =
            frame_bytes() > 0 && container() != SF_FORMAT_XI && container() != SF_FORMAT_PAF;
        if (!is_plain) return {};
        const sf_count_t reached = sf_seek(sndfile_.get(), static_cast<sf_count_t>(target), SEEK_SET);
        stream_.rethrow();
        if (reached < 0)
            file_.refuse(fmt::format("libsndfile cannot seek in it: {}", sf_strerror(sndfile_.get())));
        return reached;
    }

    HeaderSurvey survey_;
    PatchedFile stream_;
    Sndfile sndfile_;
    int format_ = 0;
    SpeakerOrder order_;
    Position last_sample_ = UINT64_MAX;
    bool runs_to_end_of_file_ = false;
    std::vector<double> interleaved_;
};

}  // namespace

bool has_sndfile_mark(InputFile& file) {
    // libsndfile's other tests are too loose: raw sound passes them often enough.
    const std::string_view head = file.peek(4);
    return chunk_layout_of(head) != nullptr || head == "OggS" || head == ".snd";
}

bool is_known_to_sndfile(InputFile& file) {
    file.make_seekable();
    const HeaderSurvey unpatched;
    PatchedFile stream{file, unpatched};
    SF_INFO found{};
    std::string reason;
    const bool opens = stream.open(SFM_READ, found, reason) != nullptr;
    file.seek(0);
    return opens ? (found.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG : has_sndfile_mark(file);
}

std::unique_ptr<Reader> read_sndfile(SoundInput input) {
    return FileReader::open<SndfileReader>(std::move(input));
}

}  // namespace bitrender
