// libsndfile writes the samples of all other formats. It wraps and rounds what a header cannot hold without
// saying so, hence each header is read back. The tags are ours.
#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "base/text.hpp"
#include "io/containers/ogg.hpp"
#include "io/file/bytes.hpp"
#include "io/file/splice.hpp"
#include "io/formats/sndfile_types.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/vorbis_comments.hpp"

namespace bitrender {
namespace {

/// All that libsndfile writes into a CAF file.
constexpr std::pair<int, const char*> caf_fields[] = {
    {SF_STR_TITLE, "TITLE"},     {SF_STR_ARTIST, "ARTIST"},
    {SF_STR_ALBUM, "ALBUM"},     {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
    {SF_STR_DATE, "DATE"},       {SF_STR_GENRE, "GENRE"},
    {SF_STR_COMMENT, "COMMENT"}, {SF_STR_COPYRIGHT, "COPYRIGHT"}};
constexpr size_t longest_caf_field = 1000;  // libsndfile drops them all if they pass 16 KiB together

/// By the bit of a WAV channel mask.
constexpr int sndfile_speakers[] = {SF_CHANNEL_MAP_LEFT,
                                    SF_CHANNEL_MAP_RIGHT,
                                    SF_CHANNEL_MAP_CENTER,
                                    SF_CHANNEL_MAP_LFE,
                                    SF_CHANNEL_MAP_REAR_LEFT,
                                    SF_CHANNEL_MAP_REAR_RIGHT,
                                    SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                                    SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                                    SF_CHANNEL_MAP_REAR_CENTER,
                                    SF_CHANNEL_MAP_SIDE_LEFT,
                                    SF_CHANNEL_MAP_SIDE_RIGHT};

class MemoryStream final : public SndfileStream {
    uint64_t size() const override { return bytes_.size(); }
    size_t read_at(uint64_t position, std::span<char> into) override {
        return text_at(bytes_, position).copy(into.data(), into.size());
    }
    void write_at(uint64_t position, std::string_view bytes) override {
        bytes_.resize(std::max<size_t>(bytes_.size(), position));
        bytes_.replace(position, bytes.size(), bytes);
    }

    std::string bytes_;
};

class FileStream final : public SndfileStream {
public:
    explicit FileStream(OutputFile& file) : file_{file} {}

private:
    uint64_t size() const override { return file_.size(); }
    size_t read_at(uint64_t position, std::span<char> into) override {
        return file_.read_at(position, into.size()).copy(into.data(), into.size());
    }
    void write_at(uint64_t position, std::string_view bytes) override { file_.write_at(position, bytes); }

    OutputFile& file_;
};

SF_INFO sndfile_info(const SndfileType& type, const SignalFormat& signal, Depth depth) {
    return {.samplerate = static_cast<int>(signal.rate),
            .channels = static_cast<int>(signal.channels),
            .format = type.format_at(depth)};
}

std::optional<SF_INFO> read_back(SndfileStream& stream) {
    SF_INFO found{};
    std::string reason;
    return stream.open(SFM_READ, found, reason) ? std::optional{found} : std::nullopt;
}

bool is_mp3_rate(Rate rate) {
    constexpr Rate rates[] = {8000, 11'025, 12'000, 16'000, 22'050, 24'000, 32'000, 44'100, 48'000};
    return std::ranges::count(rates, rate) > 0;
}

/// Writes a moment of silence in memory, and looks at what comes back.
bool holds(const SndfileType& type, const SignalFormat& signal, Depth depth) {
    constexpr sf_count_t samples = 4096;
    // libsndfile leaks its encoder for each rate that it refuses, which adds up over a collection.
    if (type.container == SF_FORMAT_MPEG && !is_mp3_rate(signal.rate)) return false;
    MemoryStream stream;
    SF_INFO wanted = sndfile_info(type, signal, depth);
    std::string reason;
    Sndfile file = stream.open(SFM_WRITE, wanted, reason);
    const std::vector<double> silence(samples * signal.channels);
    if (!file || frames_per_call(wanted.format, signal.channels) == 0U ||
        sf_writef_double(file.get(), silence.data(), samples) != samples)
        return false;
    file.reset();
    const std::optional<SF_INFO> found = read_back(stream);
    return found && static_cast<Rate>(found->samplerate) == signal.rate &&
           static_cast<size_t>(found->channels) == signal.channels;
}

class SndfileWriter final : public Writer {
public:
    SndfileWriter(SoundOutput output, const SndfileType& type)
        : output_{std::move(output)},
          file_{output_.file},
          info_{output_.info},
          type_{type},
          stream_{file_},
          order_{type.container == SF_FORMAT_OGG ? vorbis_order(info_.signal.channels)
                                                 : SpeakerOrder::usual(info_.signal.channels)},
          waiting_{info_.signal},
          piece_{info_.signal} {
        file_.make_seekable();
        SF_INFO wanted = sndfile_info(type, info_.signal, info_.depth);
        std::string reason;
        if (holds(type, info_.signal, info_.depth)) sndfile_ = stream_.open(SFM_WRITE, wanted, reason);
        if (!sndfile_) {
            file_.refuse(fmt::format("{} cannot hold {}; change --rate or the format", type.name,
                                     describe(info_.signal)));
        }
        // It would hold the time of day. The answer is only whether the format has such a chunk.
        sf_command(sndfile_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
        name_speakers();
        if (type.container == SF_FORMAT_CAF) set_caf_fields();
        if (type.only_code == SF_FORMAT_ALAW)
            output_.notices.note(
                fmt::format("{} holds only A-law, which keeps about 12 bits of each sample", type.name));
    }

    /// The lossy encoders' output depends on how their input is cut up, so the pieces are all of one size.
    void write(const Buffer& block) override {
        waiting_.push(block);
        const size_t piece_size =
            frames_per_call(type_.format_at(info_.depth), block.channels()).value_or(4096);
        while (waiting_.size() >= piece_size) write_piece(piece_size);
    }

    void finish(Tags& tags) override {
        write_piece(waiting_.size());
        if (type_.container == SF_FORMAT_SDS) fill_last_packet();
        const int status = sf_close(sndfile_.release());
        stream_.rethrow();
        if (status != SF_ERR_NO_ERROR)
            file_.refuse(fmt::format("libsndfile failed: {}", sf_error_number(status)));
        if (type_.container == SF_FORMAT_SDS)
            file_.write_at(
                10, little((samples_ & 0x7F) | (samples_ << 1 & 0x7F00) | (samples_ << 2 & 0x7F0000), 3));
        if (type_.container == SF_FORMAT_AIFF) uncount_aiff_padding();
        if (!type_.is_lossy()) check_length();
        if (type_.container == SF_FORMAT_MAT5)
            file_.write_at(0, fmt::format("{:<123}", "MATLAB 5.0 MAT-file") + '\0');  // in place of a date
        add_tags(tags);
    }

private:
    void name_speakers() {
        const size_t channels = info_.signal.channels;
        const Speakers speakers = speakers_or_usual(info_.speakers, channels);
        if (channels <= 2 && speakers == usual_speakers(channels)) return;
        std::vector<int> map;
        for (const Speakers one : each_of(with_sides_as_backs(speakers))) {
            if (const size_t bit = std::countr_zero(one); bit < std::size(sndfile_speakers))
                map.push_back(sndfile_speakers[bit]);
        }
        const auto map_bytes = static_cast<int>(channels * sizeof(int));
        if (map.size() != channels ||
            sf_command(sndfile_.get(), SFC_SET_CHANNEL_MAP_INFO, map.data(), map_bytes) != SF_TRUE)
            output_.report_speakers(usual_speakers(channels));
    }

    /// They go ahead of the sound, so those that a pipe shows only at its end are too late.
    void set_caf_fields() {
        left_over_ = info_.tags;
        for (const auto& [id, name] : caf_fields) {
            if (!left_over_.fields.contains(name)) continue;
            const std::string text = join(left_over_.fields[name], "; ");
            if (text.size() <= longest_caf_field && sf_set_string(sndfile_.get(), id, text.c_str()) == 0)
                left_over_.fields.erase(name);
        }
    }

    void write_piece(size_t count) {
        waiting_.pop(count, piece_);
        const size_t channels = piece_.channels();
        const auto frames = static_cast<sf_count_t>(count);
        sf_count_t written = 0;
        if (info_.depth.is_float) {
            std::vector<double> reals(count * channels);
            for (size_t i = 0; i < reals.size(); ++i)
                reals[i - i % channels + order_.place_in_file[i % channels]] =
                    piece_.pcm(i % channels)[i / channels];
            written = sf_writef_double(sndfile_.get(), reals.data(), frames);
        } else {
            // Its own scaling of doubles is off by one step, and wraps.
            interleave_integers(piece_, 0x1p31, integers_);
            written = sf_writef_int(sndfile_.get(), integers_.data(), frames);
        }
        stream_.rethrow();
        if (written != frames)
            file_.refuse(fmt::format("libsndfile failed: {}", sf_strerror(sndfile_.get())));
        samples_ += count;
        require_size_fits();
    }

    /// libsndfile spoils a MIDI sample dump's last packet unless that is full. The header then gets the true
    /// count.
    void fill_last_packet() {
        const Position per_packet = 120 / ((info_.depth.bits + 6) / 7);
        const std::vector<int> silence((per_packet - samples_ % per_packet) % per_packet);
        const auto count = static_cast<sf_count_t>(silence.size());
        if (count > 0 && sf_writef_int(sndfile_.get(), silence.data(), count) != count)
            file_.refuse(fmt::format("libsndfile failed: {}", sf_strerror(sndfile_.get())));
    }

    /// libsndfile counts the byte that evens out the last chunk as sound.
    void uncount_aiff_padding() {
        constexpr uint64_t common_chunk = 12, sound_head_bytes = 16;
        const uint64_t bytes = samples_ * info_.signal.channels * info_.depth.bytes();
        if (bytes % 2 == 0 || file_.size() < sound_head_bytes + bytes + 1) return;
        const uint64_t sound_chunk = file_.size() - (sound_head_bytes + bytes + 1);
        if (file_.read_at(sound_chunk, 4) != "SSND" || file_.read_at(common_chunk, 4) != "COMM") return;
        file_.write_at(sound_chunk + 4, big(8 + bytes, 4));
        file_.write_at(common_chunk + 10, big(samples_, 4));
    }

    void require_size_fits() const {
        if (type_.container == SF_FORMAT_CAF || type_.container == SF_FORMAT_W64 || type_.is_lossy()) return;
        // The one block of sound in a VOC file has a size of three bytes.
        const uint64_t most_mib = type_.container == SF_FORMAT_VOC ? 16 : 4095;
        if (file_.size() >= most_mib << 20)
            file_.refuse(fmt::format("{} cannot pass {} MiB; use wav, w64 or caf", type_.name, most_mib));
    }

    void check_length() {
        if (samples_ == 0) return;
        const std::optional<SF_INFO> found = read_back(stream_);
        const Position stated = found ? found->frames : 0;
        // What follows a very short float AIFF is the rest of a longer header, and no silence.
        if (stated < samples_ || (stated > samples_ && info_.depth.is_float))
            file_.refuse(fmt::format("{} cannot hold {}; use wav", type_.name, counted(samples_, "sample")));
        if (stated > samples_) {
            output_.notices.note(fmt::format("{}: {} fills its last block with {} of silence", file_.name(),
                                             type_.name, counted(stated - samples_, "sample")));
        }
    }

    void add_tags(Tags& tags) {
        const Duration length{samples_, info_.signal.rate};
        switch (type_.container) {
            case SF_FORMAT_AIFF: return append_chunks(take_aiff_tags(tags, length), big);
            case SF_FORMAT_WAVEX: return append_chunks(take_riff_tags(tags, length), little);
            case SF_FORMAT_MPEG: return replace_start(file_, 0, take_id3v2(tags, length));
            case SF_FORMAT_CAF: return output_.leave_late_tags(tags, left_over_);
            case SF_FORMAT_OGG:
                return rewrite_ogg_comments(
                    file_, [&](std::string_view packet) { return comment_packet(packet, tags); });
            default: return;
        }
    }

    void append_chunks(const std::string& chunks, std::string (*number)(uint64_t, size_t)) {
        if (chunks.empty()) return;
        file_.write(pad_for(file_.size()) + chunks);
        require_size_fits();
        file_.write_at(4, number(file_.size() - 8, 4));
    }

    /// Both codecs allow padding after the comments.
    std::string comment_packet(std::string_view old_packet, Tags& tags) const {
        const bool is_opus = type_.only_code == SF_FORMAT_OPUS;
        const std::string mark = is_opus ? "OpusTags" : "\3vorbis";
        const std::string_view vendor =
            text_at(old_packet, mark.size() + 4, little_at(old_packet, mark.size(), 4));
        pictures_to_comments(tags);
        std::string packet = mark + take_vorbis_comments(tags, vendor, info_.signal.rate, SIZE_MAX);
        if (!is_opus) packet += '\1';  // the framing bit
        packet.resize(std::max(packet.size(), old_packet.size()));
        return packet;
    }

    SoundOutput output_;
    OutputFile& file_;
    const SoundInfo& info_;
    const SndfileType& type_;
    FileStream stream_;
    SpeakerOrder order_;
    Queue waiting_;
    Buffer piece_;
    std::vector<int32_t> integers_;
    Tags left_over_;
    Position samples_ = 0;
    Sndfile sndfile_;
};

}  // namespace

void add_sndfile_formats(std::vector<Format>& formats) {
    for (const SndfileType& type : sndfile_types()) {
        Format format{.name = type.name,
                      .extensions = split(type.extensions, ' '),
                      .holds = Format::Holds::pcm,
                      .has_tags = type.has_tags};
        format.start_writing = [&type](SoundOutput output) {
            return std::make_unique<SndfileWriter>(std::move(output), type);
        };
        format.takes_signal = [&type](const SignalFormat& signal, Depth depth) {
            return holds(type, signal, depth);
        };
        if (type.only_code == 0) {
            format.takes_depth = [&type](Depth depth) { return type.format_at(depth) != 0; };
        } else if (!type.is_lossy()) {
            format.takes_depth = [](Depth depth) { return depth == Depth{16}; };
        }
        formats.push_back(std::move(format));
    }
}

}  // namespace bitrender
