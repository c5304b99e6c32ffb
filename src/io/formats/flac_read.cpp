// FLAC, native or in Ogg. We walk the metadata ourselves, so that every block is accounted for and a damaged
// one costs no sound; libFLAC gets the frames.
#include <algorithm>

#include "base/limits.hpp"
#include "io/containers/ogg.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/flac_decoder.hpp"
#include "io/sound/file_reader.hpp"
#include "io/tags/formats/flac_blocks.hpp"

namespace bitrender {
namespace {

constexpr size_t stream_info_bytes = 34;
constexpr size_t ogg_preamble_bytes = 13;  // of the first packet, up to its block
/// In a pipe, tags of up to this size are told from the last frames.
constexpr size_t trailing_tag_bytes = 4096;

class FlacReader final : public FileReader {
public:
    explicit FlacReader(SoundInput input) : FileReader{std::move(input)} {
        const bool is_ogg = file_.peek(4) == "OggS";
        if (is_ogg) {
            read_ogg_blocks();
        } else {
            read_native_blocks();
        }
        read_speakers();
        set_tags(std::move(tags_));
        if (!is_ogg && file_.is_seekable()) {
            take_trailing_tags();
            if (integrity_.promised && end_of_last_frame() == integrity_.promised)
                info_.length = integrity_.promised;
        }
        const auto look_for_end = [this](size_t count) {
            if (!file_.is_seekable()) take_trailing_tags(count + trailing_tag_bytes);
        };
        decoder_.emplace(FlacDecoder::Source{file_, is_ogg ? "" : bare_header(), look_for_end},
                         [this](const auto& header, const auto* channels) { take_frame(header, channels); });
    }

private:
    [[noreturn]] void refuse_header() const {
        file_.refuse("its FLAC header is damaged or cut short; get a whole copy");
    }

    void read_native_blocks() {
        file_.skip(4);
        bool is_last = false;
        while (!is_last) {
            const std::string head{file_.read(FlacBlock::head_bytes)};
            const uint64_t size = big_at(head, 1, 3);
            const std::string_view body = file_.read(size);
            if (head.size() < FlacBlock::head_bytes || body.size() < size) refuse_header();
            take_block(head, body);
            is_last = (byte_at(head, 0) & 0x80) != 0;
        }
        info_.format = "flac";
        file_.start_here();
    }

    void read_ogg_blocks() {
        file_.make_seekable();
        take_trailing_tags();
        OggSurvey survey = survey_ogg(file_, integrity_);
        if (survey.headers.empty()) refuse_header();
        survey.headers[0].erase(0, ogg_preamble_bytes);
        for (const std::string& packet : survey.headers) {
            if (byte_at(packet, 0) != 0xFF) take_block(packet, text_at(packet, FlacBlock::head_bytes));
        }
        if (!survey.has_all_headers) tags_.faults.push_back(tags_too_large());
        if (stream_info_.empty()) refuse_header();
        info_.format = "ogg";
        info_.coding = "flac";
        if (survey.last_granule == integrity_.promised) info_.length = integrity_.promised;
    }

    void take_block(std::string_view head, std::string_view body) {
        const auto type = static_cast<unsigned>(byte_at(head, 0) & 0x7F);
        if (stream_info_.empty()) {
            if (type != FlacBlock::stream_info || body.size() < stream_info_bytes) refuse_header();
            read_stream_info(body);
            return;
        }
        if (type != FlacBlock::padding) tag_bytes_ += sizeof(std::string) + body.size();
        if (tag_bytes_ <= limits::tag_bytes) {
            read_flac_block(type, body, info_.signal.rate, tags_);
        } else {
            tags_.faults = {tags_too_large()};
        }
    }

    void read_stream_info(std::string_view body) {
        stream_info_ = body.substr(0, stream_info_bytes);
        const uint64_t fields = big_at(body, 10, 8);
        info_.signal = input_.checked(Kind::pcm, fields >> 44, 1 + (fields >> 41 & 7));
        info_.depth = {static_cast<unsigned>(1 + (fields >> 36 & 31))};
        if (const uint64_t samples = fields << 28 >> 28) integrity_.promised = samples;
    }

    void read_speakers() {
        const size_t channels = info_.signal.channels;
        const std::string mask = tags_.first(flac_mask_field);
        info_.speakers = mask.empty() ? usual_speakers(channels)
                                      : speakers_in_mask(std::strtoul(mask.c_str(), nullptr, 16), channels);
        tags_.fields.erase(flac_mask_field);
    }

    /// With no count of samples unless that is borne out, since some versions of libFLAC stop at it.
    std::string bare_header() const {
        std::string body = stream_info_;
        if (!info_.length) body.replace(10, 8, big(big_at(body, 10, 8) >> 36 << 36, 8));
        return "fLaC" + big(0x80, 1) + big(body.size(), 3) + body;
    }

    /// A writer to a pipe relies on our length, so the header's is passed on only if the last frame bears it
    /// out.
    std::optional<Position> end_of_last_frame() {
        const uint64_t largest_frame = big_at(stream_info_, 7, 3);
        const uint64_t unpacked_frame =
            big_at(stream_info_, 2, 2) * info_.signal.channels * info_.depth.bytes();
        const uint64_t reach = 2 * (largest_frame > 0 ? largest_frame : unpacked_frame) + 1024;
        std::optional<Position> start;
        std::optional<Position> end;
        FlacDecoder probe{{file_, bare_header()},
                          [&](const FLAC__FrameHeader& header, const auto* /*channels*/) {
                              start = header.number.sample_number;
                              end = *start + header.blocksize;
                          }};
        // A file that was cut out of another without decoding keeps the old numbers, and often the old count.
        while (!end && probe.step()) continue;
        if (start != 0U) return {};
        probe.skip_to_byte(*file_.size() - std::min(*file_.size(), reach));
        while (probe.step()) continue;
        return end;
    }

    void require_same_format(const FLAC__FrameHeader& header) const {
        const auto refuse_if = [this](bool changes, const std::string& what) {
            if (changes) file_.refuse(what + " changes on the way; split it there, or decode it with ffmpeg");
        };
        refuse_if(header.channels != info_.signal.channels, "its number of channels");
        refuse_if(header.sample_rate != info_.signal.rate, "its rate");
        refuse_if(header.bits_per_sample > info_.depth.bits, "its depth");
    }

    void take_frame(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
        require_same_format(header);
        // libFLAC fills a short gap with frames of silence, and says nothing.
        const bool follows_on =
            header.number.sample_number == next_number_.value_or(header.number.sample_number);
        if (!follows_on || ++frames_in_step_ > 1)
            integrity_.add_damage({.parts = "frames", .first_at = decoded() + frames_.size()});
        next_number_ = header.number.sample_number + header.blocksize;
        if (frames_.channels() == 0) frames_ = Buffer{info_.signal};
        const size_t first = frames_.size();
        const double scale = 1 / Depth{header.bits_per_sample}.full_scale();
        frames_.resize(first + header.blocksize);
        for (size_t channel = 0; channel < header.channels; ++channel) {
            std::transform(channels[channel], channels[channel] + header.blocksize,
                           frames_.pcm(channel).data() + first,
                           [scale](FLAC__int32 sample) { return sample * scale; });
        }
    }

    void decode(size_t wanted, Buffer& piece) override {
        while (frames_.size() < wanted && !has_ended_) {
            const size_t before = frames_.size();
            frames_in_step_ = 0;
            has_ended_ = !decoder_->step();
            // What libFLAC passes over after the last frame is no hole in the sound.
            if (frames_.size() > before) {
                if (decoder_->take_damage())
                    integrity_.add_damage({.parts = "frames", .first_at = decoded() + before});
                last_frame_end_ = decoder_->position();
            }
            if (has_ended_) conclude();
        }
        if (!frames_.empty()) std::swap(piece, frames_);
        frames_.clear();
    }

    void conclude() {
        if (last_frame_end_ && file_.is_seekable()) {
            file_.seek(*last_frame_end_);
            account_for_rest();
        } else if (last_frame_end_) {
            file_.seek(UINT64_MAX);
            integrity_.unread_bytes = file_.position() - std::min(file_.position(), *last_frame_end_);
        }
        integrity_.fails_checksum = !decoder_->check_md5();
    }

    std::optional<Position> go_to(Position target) override {
        if (has_ended_) return {};
        frames_.clear();
        next_number_.reset();
        frames_in_step_ = 0;
        const bool has_arrived = decoder_->seek(target);
        if (!has_arrived) {
            frames_.clear();
            next_number_.reset();
        }
        last_frame_end_ = decoder_->position();
        return has_arrived ? target : 0;
    }

    std::string stream_info_;
    Tags tags_;
    uint64_t tag_bytes_ = 0;
    std::optional<FlacDecoder> decoder_;
    Buffer frames_;
    std::optional<uint64_t> last_frame_end_;
    std::optional<Position> next_number_;
    int frames_in_step_ = 0;
    bool has_ended_ = false;
};

}  // namespace

bool is_flac(InputFile& file) {
    const std::string_view head = file.peek(33);
    return head.starts_with("fLaC") || (head.starts_with("OggS") && text_at(head, 28) == "\177FLAC");
}

std::unique_ptr<Reader> read_flac(SoundInput input) {
    return FileReader::open<FlacReader>(std::move(input));
}

}  // namespace bitrender
