// ffmpeg decodes the samples of ALAC, AAC, APE, WMA and their kin. Their types and tags we look at ourselves.
#include <fmt/format.h>
#include <algorithm>

#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/ffmpeg_probe.hpp"
#include "io/sound/file_reader.hpp"

namespace bitrender {
namespace {

/// It holds the samples of every decoder exactly.
constexpr Depth piped_depth{.bits = 64, .is_float = true};
constexpr size_t most_samples_at_once = 1 << 14;

class FfmpegReader final : public FileReader {
public:
    FfmpegReader(SoundInput input, const std::string& path, const FfmpegType& type)
        : FileReader{std::move(input)}, programs_{file_, path, type} {
        if (!type.has_mark(file_)) integrity_.add_damage({.parts = "frames", .first_at = 0});
        take_trailing_tags();
        ContainerSurvey survey = type.survey ? type.survey(file_) : ContainerSurvey{};
        if (first_gap_between_frames(file_)) integrity_.add_damage({.parts = "frames"});
        Probe probe = probe_sound(programs_);
        if (probe.codec.empty()) file_.refuse("it holds no sound that ffmpeg knows");
        if (probe.rate == 0)
            file_.refuse("ffmpeg finds no sound in it; it is damaged, or not what its name says");

        codec_ = probe.codec;
        info_.format = type.name;
        if (type.survey && codec_ != type.name) info_.coding = codec_;
        info_.signal = input_.checked(Kind::pcm, probe.rate, probe.channels);
        info_.depth = probe.depth;
        info_.is_lossy = probe.is_lossy;
        if (probe.speakers || probe.channels <= 2)
            info_.speakers = speakers_in_mask(probe.speakers.value_or(0), probe.channels);
        integrity_.missing_bytes = survey.missing_bytes;
        integrity_.unread_bytes = survey.unread_bytes;
        if (survey.has_damaged_header) integrity_.add_damage({.parts = "headers"});
        if (survey.has_blank_end) integrity_.add_damage({.parts = "packets"});
        integrity_.has_more_streams = probe.has_more_streams;
        if (type.states_length && probe.length) stated_length_ = probe.length->at(probe.rate);
        // Opus states its priming itself, and its decoder drops it.
        if (survey.played && codec_ != "opus") play_only(*survey.played);
        const bool has_exact_times =
            type.states_length || (survey.played && survey.played->is_even && priming_ == 0);
        can_seek_ = has_exact_times && !info_.is_lossy && ends_as_stated();
        if (can_seek_ || (end_ == stated_length_ && survey.missing_bytes == 0)) info_.length = stated_length_;

        survey.tags.timeline.markers = std::move(probe.chapters);
        if (survey.has_video) survey.tags.unread.emplace_back("its video");
        set_tags(std::move(survey.tags));
    }

private:
    /// ffmpeg would drop the priming, but leave the padding.
    void play_only(const PlayedPart& part) {
        trims_itself_ = true;
        priming_ = part.priming.at(info_.signal.rate);
        stated_length_ = part.length.at(info_.signal.rate);
        if (part.is_padded) end_ = stated_length_;
    }

    /// Decodes the last second, which shows both that the file is whole and that ffmpeg seeks exactly in it.
    bool ends_as_stated() {
        if (stated_length_ == 0) return false;
        const Position last_second = (stated_length_ - 1) / info_.signal.rate;
        const Position rest = stated_length_ - last_second * info_.signal.rate;
        start_decoder(last_second);
        const bool is_as_stated = read_wav_header() && drop(rest + 1) == rest && !decoder_->finish();
        decoder_.reset();
        return is_as_stated;
    }

    std::optional<Position> go_to(Position target) override {
        const Position place = target - target % info_.signal.rate;
        // A new decoder costs more than some seconds of sound, and would forget the old one's complaints.
        const Position worthwhile = decoder_ ? 30 * info_.signal.rate : 0;
        if (!can_seek_ || place <= decoded() + worthwhile) return {};
        if (decoder_) note_complaints();
        decoder_.reset();
        return place;
    }

    void start_decoder(Position second) {
        // Without -reinit_filter 0, a change of rate or channels on the way is converted in silence.
        FfmpegPrograms::Words options{"-err_detect",       "crccheck", "-reinit_filter", "0",
                                      "-guess_layout_max", "0",        "-threads",       "1"};
        if (trims_itself_)
            options.insert(options.end(), {"-ignore_editlist", "1", "-flags2", "+skip_manual"});
        // The compression that AC-3 offers is for a listener to choose.
        if (codec_ == "ac3" || codec_ == "eac3") options.insert(options.end(), {"-drc_scale", "0"});
        // Even time stamps keep the WAV muxer from complaining of the container's.
        std::string filters = "asetpts=N/SR/TB";
        if (second > 0) {
            // ffmpeg's own cut can miss by a sample within APE's long frames, so count from a frame's start.
            options.insert(options.end(), {"-copyts", "-noaccurate_seek", "-ss", std::to_string(second)});
            filters =
                fmt::format("asetpts=STARTPTS+N,atrim=start_pts={},{}", second * info_.signal.rate, filters);
        }
        decoder_ =
            programs_.start_ffmpeg(options, {"-map", "0:a:0", "-map_metadata", "-1", "-map_chapters", "-1",
                                             "-af", filters, "-c:a", "pcm_f64le", "-f", "wav", "pipe:1"});
    }

    /// Returns whether it announces the sound that we expect.
    bool read_wav_header() {
        constexpr size_t largest_chunk = 1 << 12;
        if (!decoder_->read(12).starts_with("RIFF")) return false;
        std::string format;
        std::string head{decoder_->read(8)};
        while (head.size() == 8 && !head.starts_with("data") && little_at(head, 4, 4) <= largest_chunk) {
            const uint64_t size = little_at(head, 4, 4);
            const std::string_view body = decoder_->read(size + size % 2);
            if (head.starts_with("fmt ")) format = body;
            head = decoder_->read(8);
        }
        return head.starts_with("data") && little_at(format, 2, 2) == info_.signal.channels &&
               little_at(format, 4, 4) == info_.signal.rate && little_at(format, 14, 2) == piped_depth.bits;
    }

    /// Not before the first read, since many readers are opened only for their tags.
    void start_reading() {
        start_decoder(decoded() / info_.signal.rate);
        if (read_wav_header()) {
            drop(priming_);
            return;
        }
        if (decoder_->read(1).empty()) programs_.require_success(*decoder_, "ffmpeg");
        file_.refuse(
            "ffmpeg does not give the sound that ffprobe describes; its rate or its channels may change on "
            "the way");
    }

    size_t frame_bytes() const { return piped_depth.bytes() * info_.signal.channels; }

    /// Returns how many samples there were to drop.
    Position drop(Position count) {
        Position dropped = 0;
        while (dropped < count) {
            const size_t step = std::min<Position>(count - dropped, most_samples_at_once);
            const size_t got = decoder_->read(step * frame_bytes()).size() / frame_bytes();
            dropped += got;
            if (got < step) break;
        }
        return dropped;
    }

    void decode(size_t wanted, Buffer& piece) override {
        if (!decoder_) start_reading();
        const auto count = std::min<Position>({wanted, most_samples_at_once, end_ - decoded()});
        const std::string_view bytes = decoder_->read(count * frame_bytes());
        ends_within_a_sample_ |= bytes.size() % frame_bytes() != 0;
        decode_pcm(bytes, piped_depth, piece);
        // A job that wants only a part never comes to the end.
        if (piece.empty()) {
            conclude();
        } else if (!integrity_.damage) {
            note_complaints();
        }
    }

    void note_complaints() {
        if (integrity_.missing_bytes == 0 && !complaints_of(*decoder_).empty())
            integrity_.add_damage({.parts = "frames"});
    }

    void conclude() {
        drop(UINT64_MAX);  // the padding
        programs_.require_success(*decoder_, "ffmpeg");
        const std::vector<std::string> complaints = complaints_of(*decoder_);
        if (!complaints.empty() && decoded() == 0)
            file_.refuse(
                fmt::format("ffmpeg can decode none of it ({}); get another copy", complaints.front()));
        note_complaints();
        integrity_.lacks_end = ends_within_a_sample_;
        // A lossy code fills its last frame, so more than the stated length is no fault.
        if (decoded() < stated_length_) integrity_.promised = stated_length_;
    }

    FfmpegPrograms programs_;
    std::unique_ptr<ChildProcess> decoder_;
    std::string codec_;
    bool trims_itself_ = false, can_seek_ = false, ends_within_a_sample_ = false;
    Position priming_ = 0, stated_length_ = 0, end_ = UINT64_MAX;
};

}  // namespace

std::unique_ptr<Reader> read_through_ffmpeg(SoundInput input, const std::string& path,
                                            const FfmpegType& type) {
    return FileReader::open<FfmpegReader>(std::move(input), path, type);
}

}  // namespace bitrender
