// libFLAC's decoder, which unlike libsndfile takes every depth, and pipes.
#pragma once

#include <FLAC/stream_decoder.h>
#include <functional>

#include "io/file/input_file.hpp"
#include "io/formats/callback.hpp"

namespace bitrender {

class FlacDecoder {
public:
    struct Source {
        InputFile& file;
        /// What libFLAC is to see ahead of the file's position 0, where the frames start. Empty for FLAC in
        /// Ogg.
        std::string header;
        /// Called before the file is read, with the most bytes that will be.
        std::function<void(size_t)> before_reading;
    };
    using OnFrame = std::function<void(const FLAC__FrameHeader&, const FLAC__int32* const* channels)>;

    FlacDecoder(Source source, OnFrame on_frame);
    FlacDecoder(const FlacDecoder&) = delete;
    FlacDecoder& operator=(const FlacDecoder&) = delete;

    /// Decodes at most one frame. Returns false at the end.
    bool step();
    /// Decodes the frame that holds the sample, from that sample on. If it fails, it is back at the start.
    bool seek(uint64_t sample);
    /// Goes on from the first frame after a place in the file.
    void skip_to_byte(uint64_t position);
    /// Where in the file the last frame ended. Nothing for FLAC in Ogg.
    std::optional<uint64_t> position();
    /// Whether libFLAC has passed over anything since the last call.
    bool take_damage() { return std::exchange(has_met_damage_, false); }
    /// At the end. False only if every frame was decoded, and the header's MD5 is another.
    bool check_md5();

private:
    static FlacDecoder& of(void* self) { return *static_cast<FlacDecoder*>(self); }
    static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* decoder, FLAC__byte* into,
                                                 size_t* count, void* self);
    static FLAC__StreamDecoderSeekStatus on_seek(const FLAC__StreamDecoder* decoder, FLAC__uint64 position,
                                                 void* self);
    static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder* decoder, FLAC__uint64* position,
                                                 void* self);
    static FLAC__StreamDecoderLengthStatus on_length(const FLAC__StreamDecoder* decoder, FLAC__uint64* length,
                                                     void* self);
    static FLAC__bool on_is_at_end(const FLAC__StreamDecoder* decoder, void* self);
    static FLAC__StreamDecoderWriteStatus on_write(const FLAC__StreamDecoder* decoder,
                                                   const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels, void* self);
    static void on_error(const FLAC__StreamDecoder* decoder, FLAC__StreamDecoderErrorStatus status,
                         void* self);

    void read_header();
    void require(bool succeeded) const;

    Source source_;
    OnFrame on_frame_;
    CallbackGuard guard_;
    uint64_t position_ = 0;  // in the header and the file together
    bool has_met_damage_ = false;
    Handle<FLAC__StreamDecoder, FLAC__stream_decoder_delete> decoder_{allocated(FLAC__stream_decoder_new())};
};

}  // namespace bitrender
