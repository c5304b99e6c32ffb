#include "io/formats/flac_decoder.hpp"

#include <fmt/format.h>

#include "io/file/bytes.hpp"

namespace bitrender {

FlacDecoder::FlacDecoder(Source source, OnFrame on_frame)
    : source_{std::move(source)}, on_frame_{std::move(on_frame)} {
    const auto start =
        source_.header.empty() ? FLAC__stream_decoder_init_ogg_stream : FLAC__stream_decoder_init_stream;
    require(FLAC__stream_decoder_set_md5_checking(decoder_.get(), 1) != 0);
    const FLAC__StreamDecoderInitStatus status = start(decoder_.get(), on_read, on_seek, on_tell, on_length,
                                                       on_is_at_end, on_write, nullptr, on_error, this);
    if (status != FLAC__STREAM_DECODER_INIT_STATUS_OK)
        source_.file.refuse(
            fmt::format("libFLAC cannot read it: {}", FLAC__StreamDecoderInitStatusString[status]));
    read_header();
}

void FlacDecoder::read_header() {
    const bool is_whole = FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) != 0;
    guard_.rethrow();
    if (!is_whole) source_.file.refuse("its FLAC header is damaged or cut short; get a whole copy");
}

void FlacDecoder::require(bool succeeded) const {
    guard_.rethrow();
    if (FLAC__stream_decoder_get_state(decoder_.get()) == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR)
        throw std::bad_alloc{};
    if (!succeeded)
        source_.file.refuse(fmt::format("libFLAC failed: {}",
                                        FLAC__stream_decoder_get_resolved_state_string(decoder_.get())));
}

bool FlacDecoder::step() {
    const bool succeeded = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
    const FLAC__StreamDecoderState state = FLAC__stream_decoder_get_state(decoder_.get());
    require(true);
    if (state == FLAC__STREAM_DECODER_END_OF_STREAM) return false;
    has_met_damage_ |= !succeeded;
    return succeeded;
}

bool FlacDecoder::seek(uint64_t sample) {
    const bool has_arrived = FLAC__stream_decoder_seek_absolute(decoder_.get(), sample) != 0;
    require(has_arrived || FLAC__stream_decoder_reset(decoder_.get()) != 0);
    if (!has_arrived) read_header();
    has_met_damage_ = false;  // a search lands between frames
    return has_arrived;
}

void FlacDecoder::skip_to_byte(uint64_t position) {
    require(FLAC__stream_decoder_flush(decoder_.get()) != 0);
    position_ = source_.header.size() + position;
}

std::optional<uint64_t> FlacDecoder::position() {
    FLAC__uint64 position = 0;
    if (FLAC__stream_decoder_get_decode_position(decoder_.get(), &position) == 0) return {};
    return position - source_.header.size();
}

bool FlacDecoder::check_md5() {
    return FLAC__stream_decoder_finish(decoder_.get()) != 0;
}

FLAC__StreamDecoderReadStatus FlacDecoder::on_read(const FLAC__StreamDecoder* /*decoder*/, FLAC__byte* into,
                                                   size_t* count, void* self) {
    return of(self).guard_.run(FLAC__STREAM_DECODER_READ_STATUS_ABORT, [&] {
        const Source& source = of(self).source_;
        uint64_t& position = of(self).position_;
        std::string_view bytes = text_at(source.header, position, *count);
        if (bytes.empty()) {
            source.file.seek(position - source.header.size());
            if (source.before_reading) source.before_reading(*count);
            bytes = source.file.read(*count);
        }
        *count = bytes.copy(reinterpret_cast<char*>(into), *count);
        position += *count;
        return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                          : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    });
}

FLAC__StreamDecoderSeekStatus FlacDecoder::on_seek(const FLAC__StreamDecoder* /*decoder*/,
                                                   FLAC__uint64 position, void* self) {
    if (!of(self).source_.file.is_seekable()) return FLAC__STREAM_DECODER_SEEK_STATUS_UNSUPPORTED;
    of(self).position_ = position;
    return FLAC__STREAM_DECODER_SEEK_STATUS_OK;
}

FLAC__StreamDecoderTellStatus FlacDecoder::on_tell(const FLAC__StreamDecoder* /*decoder*/,
                                                   FLAC__uint64* position, void* self) {
    *position = of(self).position_;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

FLAC__StreamDecoderLengthStatus FlacDecoder::on_length(const FLAC__StreamDecoder* /*decoder*/,
                                                       FLAC__uint64* length, void* self) {
    const Source& source = of(self).source_;
    if (!source.file.is_seekable()) return FLAC__STREAM_DECODER_LENGTH_STATUS_UNSUPPORTED;
    *length = source.header.size() + *source.file.size();
    return FLAC__STREAM_DECODER_LENGTH_STATUS_OK;
}

/// A pipe shows its end when a read gives nothing.
FLAC__bool FlacDecoder::on_is_at_end(const FLAC__StreamDecoder* /*decoder*/, void* self) {
    const Source& source = of(self).source_;
    return source.file.is_seekable() && of(self).position_ >= source.header.size() + *source.file.size() ? 1
                                                                                                         : 0;
}

FLAC__StreamDecoderWriteStatus FlacDecoder::on_write(const FLAC__StreamDecoder* /*decoder*/,
                                                     const FLAC__Frame* frame,
                                                     const FLAC__int32* const* channels, void* self) {
    return of(self).guard_.run(FLAC__STREAM_DECODER_WRITE_STATUS_ABORT, [&] {
        of(self).on_frame_(frame->header, channels);
        return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    });
}

void FlacDecoder::on_error(const FLAC__StreamDecoder* /*decoder*/, FLAC__StreamDecoderErrorStatus /*status*/,
                           void* self) {
    of(self).has_met_damage_ = true;
}

}  // namespace bitrender
