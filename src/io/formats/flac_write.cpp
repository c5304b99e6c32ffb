// FLAC through libFLAC's encoder. The metadata after STREAMINFO is ours, since the seek table and the tags
// from a pipe are known only at the end.
#include <FLAC/stream_encoder.h>
#include <fmt/format.h>

#include "io/file/bytes.hpp"
#include "io/file/splice.hpp"
#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/tags/formats/flac_blocks.hpp"

namespace bitrender {
namespace {

constexpr size_t stream_info_ends = 42;
constexpr size_t usual_padding = 1024;  // lets a tagger work in place
constexpr unsigned frame_samples = 4096;
constexpr Position seconds_between_seek_points = 10;
constexpr size_t seek_point_bytes = 18, most_seek_points = FlacBlock::most_bytes / seek_point_bytes;

/// Two of the job's threads are busy making the sound. Each of the library's takes about 2 MB.
[[maybe_unused]] unsigned threads_for_flac(size_t job_threads) {
    return job_threads < 4 ? 1 : std::min<size_t>(job_threads - 2, 4);
}

class FlacWriter final : public Writer {
public:
    explicit FlacWriter(SoundOutput output)
        : output_{std::move(output)}, file_{output_.file}, info_{output_.info}, left_over_{info_.tags} {
        const SignalFormat& signal = info_.signal;
        if (signal.channels > FLAC__MAX_CHANNELS)
            file_.refuse(
                fmt::format("FLAC holds at most 8 channels, not {}; use wav or wv", signal.channels));
        if (signal.rate > FLAC__MAX_SAMPLE_RATE) {
            file_.refuse(fmt::format("FLAC goes up to {} Hz, and this needs {}; use a lower rate, or {}",
                                     FLAC__MAX_SAMPLE_RATE, signal.rate,
                                     info_.format == "flac" ? "wav" : "dop-wav"));
        }
        start_encoder();
        // A pipe gets no seek table, since it could not be filled in.
        const Position length = file_.is_seekable() ? info_.length.value_or(0) : 0;
        const size_t points =
            std::min<Position>((length + seek_interval() - 1) / seek_interval(), most_seek_points);
        file_.write(header(left_over_, std::string(points * seek_point_bytes, '\0'), 0));
        frames_start_ = file_.size();
    }

    void write(const Buffer& block) override {
        interleave_integers(block, info_.depth.full_scale(), integers_);
        check(FLAC__stream_encoder_process_interleaved(encoder_.get(), integers_.data(), block.size()));
    }

    void finish(Tags& tags) override {
        check(FLAC__stream_encoder_finish(encoder_.get()));
        if (file_.is_seekable()) {
            replace_start(file_, frames_start_, header(tags, seek_table_, frames_start_));
        } else {
            output_.leave_late_tags(tags, left_over_);
        }
    }

private:
    static FlacWriter& of(void* self) { return *static_cast<FlacWriter*>(self); }

    void start_encoder() {
        FLAC__StreamEncoder* encoder = encoder_.get();
        const Position length = info_.length.value_or(0);
        check(FLAC__stream_encoder_set_channels(encoder, info_.signal.channels));
        check(FLAC__stream_encoder_set_sample_rate(encoder, info_.signal.rate));
        check(FLAC__stream_encoder_set_bits_per_sample(encoder, info_.depth.bits));
        check(FLAC__stream_encoder_set_streamable_subset(encoder,
                                                         0));  // the subset lacks odd and very high rates
        check(FLAC__stream_encoder_set_compression_level(encoder, 5));
        check(FLAC__stream_encoder_set_blocksize(encoder, frame_samples));
        check(FLAC__stream_encoder_set_total_samples_estimate(encoder, length >> 36 == 0 ? length : 0));
#if FLAC_API_VERSION_CURRENT >= 14  // FLAC 1.5
        // The bytes stay the same, also if the library was built without threads and declines.
        FLAC__stream_encoder_set_num_threads(encoder, threads_for_flac(output_.threads));
#endif
        const FLAC__StreamEncoderInitStatus status =
            FLAC__stream_encoder_init_stream(encoder, on_write, on_seek, on_tell, nullptr, this);
        guard_.rethrow();
        if (status != FLAC__STREAM_ENCODER_INIT_STATUS_OK)
            file_.refuse(
                fmt::format("libFLAC cannot write it: {}", FLAC__StreamEncoderInitStatusString[status]));
    }

    /// libFLAC's own header is kept in memory, where it goes back to fill in STREAMINFO.
    static FLAC__StreamEncoderWriteStatus on_write(const FLAC__StreamEncoder* /*encoder*/,
                                                   const FLAC__byte* data, size_t count, uint32_t samples,
                                                   uint32_t /*frame*/, void* self) {
        FlacWriter& writer = of(self);
        return writer.guard_.run(FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR, [&] {
            const std::string_view bytes{reinterpret_cast<const char*>(data), count};
            if (samples > 0) {
                writer.write_frame(bytes, samples);
            } else {
                writer.own_header_.replace(writer.position_, count, bytes);
            }
            writer.position_ += count;
            return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
        });
    }

    static FLAC__StreamEncoderSeekStatus on_seek(const FLAC__StreamEncoder* /*encoder*/,
                                                 FLAC__uint64 position, void* self) {
        of(self).position_ = position;
        return FLAC__STREAM_ENCODER_SEEK_STATUS_OK;
    }

    static FLAC__StreamEncoderTellStatus on_tell(const FLAC__StreamEncoder* /*encoder*/,
                                                 FLAC__uint64* position, void* self) {
        *position = of(self).position_;
        return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
    }

    void check(FLAC__bool succeeded) const {
        guard_.rethrow();
        if (succeeded == 0)
            file_.refuse(fmt::format("libFLAC failed: {}",
                                     FLAC__stream_encoder_get_resolved_state_string(encoder_.get())));
    }

    Position seek_interval() const {
        return std::max<Position>(seconds_between_seek_points * info_.signal.rate, frame_samples);
    }

    void write_frame(std::string_view bytes, uint32_t samples) {
        const size_t points = seek_table_.size() / seek_point_bytes;
        if (samples_ + samples > points * seek_interval() && points < most_seek_points)
            seek_table_ += big(samples_, 8) + big(file_.size() - frames_start_, 8) + big(samples, 2);
        samples_ += samples;
        file_.write(bytes);
    }

    /// Takes what it stores out of `tags`. Padding brings it to at least `least_bytes`.
    std::string header(Tags& tags, const std::string& seek_table, size_t least_bytes) const {
        const size_t channels = info_.signal.channels;
        const Speakers speakers = speakers_or_usual(info_.speakers, channels);
        // Decoders disagree on whether FLAC's surround pair is at the back or the side, so say which.
        if (channels > 2 || speakers != usual_speakers(channels))
            tags.fill_in(flac_mask_field, fmt::format("0x{:04X}", speakers));
        std::vector<FlacBlock> blocks = take_flac_blocks(tags, info_.signal, FLAC__VENDOR_STRING);
        if (!seek_table.empty()) blocks.insert(blocks.begin(), {FlacBlock::seek_table, seek_table});

        std::string bytes = own_header_.substr(0, stream_info_ends);
        for (const FlacBlock& block : blocks)
            bytes += big(block.type, 1) + big(block.body.size(), 3) + block.body;
        const size_t padding = std::max(
            usual_padding, least_bytes - std::min(least_bytes, bytes.size() + FlacBlock::head_bytes));
        if (padding > FlacBlock::most_bytes)
            file_.refuse("its tags shrank while it was written; convert it again");
        constexpr unsigned last_block = 0x80;
        return bytes + big(last_block | FlacBlock::padding, 1) + big(padding, 3) + std::string(padding, '\0');
    }

    SoundOutput output_;
    OutputFile& file_;
    const SoundInfo& info_;
    Tags left_over_;  // of those that were known at the start
    CallbackGuard guard_;
    std::string own_header_, seek_table_;
    uint64_t position_ = 0;  // as libFLAC sees it
    uint64_t frames_start_ = 0;
    Position samples_ = 0;
    std::vector<int32_t> integers_;
    Handle<FLAC__StreamEncoder, FLAC__stream_encoder_delete> encoder_{allocated(FLAC__stream_encoder_new())};
};

}  // namespace

std::unique_ptr<Writer> write_flac(SoundOutput output) {
    return std::make_unique<FlacWriter>(std::move(output));
}

}  // namespace bitrender
