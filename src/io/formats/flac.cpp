// FLAC through libFLAC, which unlike libsndfile takes every depth, pipes, pictures and channel masks.
#include <FLAC/metadata.h>
#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <fmt/core.h>
#include <cstring>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/taglib.hpp"

namespace bitrender {
namespace {

constexpr const char* mask_field = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
constexpr size_t largest_block = (1 << 24) - 1024;

std::string_view view_of(const FLAC__byte* bytes, size_t count) {
    return {reinterpret_cast<const char*>(bytes), count};
}

class FlacReader final : public Reader {
public:
    explicit FlacReader(SoundInput input) : input_{std::move(input)} {
        FLAC__stream_decoder_set_metadata_respond(decoder_.get(), FLAC__METADATA_TYPE_VORBIS_COMMENT);
        FLAC__stream_decoder_set_metadata_respond(decoder_.get(), FLAC__METADATA_TYPE_PICTURE);
        FLAC__stream_decoder_init_stream(decoder_.get(), on_read, nullptr, nullptr, nullptr, nullptr,
                                         on_frame, on_block, on_error, this);
        const bool is_whole = FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) != 0;
        guard_.rethrow();
        if (!is_whole || info_.signal.rate == 0)
            input_.file.refuse("its FLAC header is damaged or cut short; get a whole copy");
        info_.format = "flac";
        info_.speakers = speakers_or_usual(std::strtoul(info_.tags.first(mask_field).c_str(), nullptr, 16),
                                           info_.signal.channels);
        info_.tags.fields.erase(mask_field);
        if (declared_ > 0 && input_.file.is_seekable()) info_.length = declared_;
    }

private:
    static FlacReader& of(void* self) { return *static_cast<FlacReader*>(self); }

    static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* /*decoder*/, FLAC__byte* into,
                                                 size_t* count, void* self) {
        return of(self).guard_.run(FLAC__STREAM_DECODER_READ_STATUS_ABORT, [&] {
            *count = of(self).input_.file.read(*count).copy(reinterpret_cast<char*>(into), *count);
            return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                              : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
        });
    }

    static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder* /*decoder*/,
                                                   const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels, void* self) {
        return of(self).guard_.run(FLAC__STREAM_DECODER_WRITE_STATUS_ABORT, [&] {
            of(self).take_frame(frame->header, channels);
            return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
        });
    }

    static void on_block(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* block,
                         void* self) {
        of(self).guard_.run(false, [&] {
            of(self).take_block(*block);
            return true;
        });
    }

    static void on_error(const FLAC__StreamDecoder* /*decoder*/, FLAC__StreamDecoderErrorStatus /*status*/,
                         void* self) {
        // An ID3v1 tag after the last frame is no damage.
        of(self).is_damaged_ |= of(self).declared_ == 0 || of(self).delivered_ < of(self).declared_;
    }

    void take_block(const FLAC__StreamMetadata& block) {
        if (block.type == FLAC__METADATA_TYPE_STREAMINFO) {
            if (info_.signal.rate != 0) return;
            const FLAC__StreamMetadata_StreamInfo& stream = block.data.stream_info;
            info_.signal = input_.checked(Kind::pcm, stream.sample_rate, stream.channels);
            info_.depth = {stream.bits_per_sample};
            declared_ = stream.total_samples;
        } else if ((tag_bytes_ += block.length) > limits::tag_bytes) {
            input_.warn(
                fmt::format("its tags past the limit of {} MiB are left out", limits::tag_bytes >> 20));
        } else if (block.type == FLAC__METADATA_TYPE_PICTURE) {
            const FLAC__StreamMetadata_Picture& picture = block.data.picture;
            info_.tags.pictures.push_back({picture.type, picture.mime_type,
                                           reinterpret_cast<const char*>(picture.description),
                                           std::string{view_of(picture.data, picture.data_length)}});
        } else {
            for (const auto& entry :
                 std::span{block.data.vorbis_comment.comments, block.data.vorbis_comment.num_comments}) {
                const std::string_view text = view_of(entry.entry, entry.length);
                const size_t equals = text.find('=');
                if (equals == std::string_view::npos) continue;
                info_.tags.fields[upper(text.substr(0, equals))].push_back(
                    utf8_or_western(text.substr(equals + 1)));
            }
        }
    }

    void take_frame(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
        if (header.channels != info_.signal.channels)
            input_.file.refuse("its number of channels changes on the way; split it there");
        const size_t first = filling_->size();
        const size_t count =
            std::min<Position>(header.blocksize, info_.length.value_or(UINT64_MAX) - delivered_);
        const double scale = 1 / Depth{header.bits_per_sample}.full_scale();
        filling_->resize(first + count);
        for (size_t channel = 0; channel < header.channels; ++channel) {
            std::transform(channels[channel], channels[channel] + count,
                           filling_->pcm(channel).data() + first,
                           [scale](FLAC__int32 sample) { return sample * scale; });
        }
        delivered_ += count;
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        filling_ = &piece;
        while (piece.size() < wanted &&
               FLAC__stream_decoder_get_state(decoder_.get()) < FLAC__STREAM_DECODER_END_OF_STREAM) {
            if (FLAC__stream_decoder_process_single(decoder_.get()) == 0) break;
        }
        guard_.rethrow();
        if (is_damaged_) input_.warn("it has damaged frames; what could be decoded is kept");
        if (piece.empty() && delivered_ < declared_) input_.warn_cut_short(delivered_, declared_);
    }

    SoundInput input_;
    CallbackGuard guard_;
    Buffer* filling_ = nullptr;
    Position declared_ = 0, delivered_ = 0;
    uint64_t tag_bytes_ = 0;
    bool is_damaged_ = false;
    Handle<FLAC__StreamDecoder, FLAC__stream_decoder_delete> decoder_{FLAC__stream_decoder_new()};
};

class FlacWriter final : public Writer {
public:
    explicit FlacWriter(SoundOutput output) : output_{std::move(output)}, info_{output_.info} {
        const SignalFormat& signal = info_.signal;
        if (signal.channels > FLAC__MAX_CHANNELS) {
            output_.file.refuse(
                fmt::format("FLAC holds at most 8 channels, not {}; use wav or wv", signal.channels));
        }
        if (signal.rate > FLAC__MAX_SAMPLE_RATE) {
            output_.file.refuse(
                fmt::format("FLAC goes up to {} Hz, and this needs {}; use a lower rate, or {}",
                            FLAC__MAX_SAMPLE_RATE, signal.rate, info_.format == "flac" ? "wav" : "dop-wav"));
        }
        FLAC__StreamEncoder* encoder = encoder_.get();
        FLAC__stream_encoder_set_channels(encoder, signal.channels);
        FLAC__stream_encoder_set_sample_rate(encoder, signal.rate);
        FLAC__stream_encoder_set_bits_per_sample(encoder, info_.depth.bits);
        FLAC__stream_encoder_set_streamable_subset(encoder, 0);  // the subset lacks odd and very high rates
        FLAC__stream_encoder_set_compression_level(encoder, 5);
        FLAC__stream_encoder_set_total_samples_estimate(
            encoder, info_.length.value_or(0) >> 36 == 0 ? info_.length.value_or(0) : 0);
        add_blocks(with_speakers(info_.tags));
        const bool seeks = output_.file.is_seekable();
        check(FLAC__stream_encoder_init_stream(encoder, on_write, seeks ? on_seek : nullptr,
                                               seeks ? on_tell : nullptr, nullptr,
                                               this) == FLAC__STREAM_ENCODER_INIT_STATUS_OK);
    }

    void write(const Buffer& block) override {
        interleave_integers(block, info_.depth.full_scale(), integers_);
        check(FLAC__stream_encoder_process_interleaved(encoder_.get(), integers_.data(), block.size()) != 0);
    }

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        check(FLAC__stream_encoder_finish(encoder_.get()) != 0);
        if (tags != info_.tags)
            lost_ = output_.file.is_seekable() ? write_native_tags(output_.file, with_speakers(tags))
                                               : tags.names();
        output_.report_lost_tags(lost_);
    }

private:
    static FlacWriter& of(void* self) { return *static_cast<FlacWriter*>(self); }

    static FLAC__StreamEncoderWriteStatus on_write(const FLAC__StreamEncoder* /*encoder*/,
                                                   const FLAC__byte* bytes, size_t count,
                                                   uint32_t /*samples*/, uint32_t /*frame*/, void* self) {
        return of(self).guard_.run(FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR, [&] {
            of(self).output_.file.write_at(of(self).position_, view_of(bytes, count));
            of(self).position_ += count;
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

    void check(bool succeeded) const {
        guard_.rethrow();
        if (!succeeded)
            output_.file.refuse(fmt::format("libFLAC failed: {}",
                                            FLAC__stream_encoder_get_resolved_state_string(encoder_.get())));
    }

    Tags with_speakers(Tags tags) const {
        const size_t channels = info_.signal.channels;
        const Speakers speakers = speakers_or_usual(info_.speakers, channels);
        // Decoders disagree on whether FLAC's surround pair is at the back or the side, so say which.
        if (channels > 2 || speakers != usual_speakers(channels))
            tags.fill_in(mask_field, fmt::format("0x{:04X}", speakers));
        return tags;
    }

    FLAC__StreamMetadata* new_block(FLAC__MetadataType type) {
        return blocks_.emplace_back(FLAC__metadata_object_new(type)).get();
    }

    void add_blocks(Tags tags) {
        lost_ = tags.other_frames;
        FLAC__StreamMetadata* comments = new_block(FLAC__METADATA_TYPE_VORBIS_COMMENT);
        for (const auto& [name, values] : tags.fields) {
            for (const std::string& value : values) {
                FLAC__StreamMetadata_VorbisComment_Entry entry{};
                const bool fits = comments->length + name.size() + value.size() < largest_block &&
                                  FLAC__metadata_object_vorbiscomment_entry_from_name_value_pair(
                                      &entry, name.c_str(), value.c_str()) != 0;
                if (!fits || FLAC__metadata_object_vorbiscomment_append_comment(comments, entry, 0) == 0)
                    lost_.push_back(name);
            }
        }
        for (Artwork& artwork : tags.pictures) add_picture(artwork);
        new_block(FLAC__METADATA_TYPE_PADDING)->length = 1024;  // lets a tagger work in place
        std::vector<FLAC__StreamMetadata*> list;
        list.reserve(blocks_.size());
        for (const auto& block : blocks_) list.push_back(block.get());
        FLAC__stream_encoder_set_metadata(encoder_.get(), list.data(), list.size());
    }

    void add_picture(Artwork& artwork) {
        FLAC__StreamMetadata* block = new_block(FLAC__METADATA_TYPE_PICTURE);
        const bool is_icon = artwork.role == 1 || artwork.role == 2;  // FLAC has strict rules for these
        block->data.picture.type =
            static_cast<FLAC__StreamMetadata_Picture_Type>(is_icon || artwork.role > 20 ? 0 : artwork.role);
        const auto bytes = [](std::string& text) { return reinterpret_cast<FLAC__byte*>(text.data()); };
        const bool fits =
            artwork.bytes.size() + artwork.description.size() + artwork.mime_type.size() < largest_block &&
            FLAC__metadata_object_picture_set_mime_type(block, artwork.mime_type.data(), 1) != 0 &&
            FLAC__metadata_object_picture_set_description(block, bytes(artwork.description), 1) != 0 &&
            FLAC__metadata_object_picture_set_data(block, bytes(artwork.bytes), artwork.bytes.size(), 1) !=
                0 &&
            FLAC__metadata_object_picture_is_legal(block, nullptr) != 0;
        if (fits) return;
        blocks_.pop_back();
        lost_.emplace_back("cover art");
    }

    SoundOutput output_;
    const SoundInfo& info_;
    CallbackGuard guard_;
    uint64_t position_ = 0;
    std::vector<int32_t> integers_;
    std::vector<std::string> lost_;
    std::vector<Handle<FLAC__StreamMetadata, FLAC__metadata_object_delete>> blocks_;
    Handle<FLAC__StreamEncoder, FLAC__stream_encoder_delete> encoder_{FLAC__stream_encoder_new()};
};

}  // namespace

std::unique_ptr<Reader> read_flac(SoundInput input) {
    return std::make_unique<FlacReader>(std::move(input));
}

std::unique_ptr<Writer> write_flac(SoundOutput output) {
    return std::make_unique<FlacWriter>(std::move(output));
}

}  // namespace bitrender
