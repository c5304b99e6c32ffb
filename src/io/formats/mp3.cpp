// MPEG audio through libmpg123. libsndfile uses that too, but stops at a length that it has only estimated.
#include <mpg123.h>

#include "io/bytes.hpp"
#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/taglib.hpp"

namespace bitrender {
namespace {

class Mp3Reader final : public Reader {
public:
    explicit Mp3Reader(SoundInput input) : input_{std::move(input)}, file_{input_.file} {
        file_.make_seekable();
        mpg123_handle* decoder = decoder_.get();
        mpg123_param(decoder, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_SKIP_ID3V2, 0);
        mpg123_param(decoder, MPG123_RESYNC_LIMIT, -1, 0);
        mpg123_decoder(decoder, "generic");  // the vector decoders differ in their last bits
        mpg123_open_feed(decoder);
        info_.tags = read_native_tags(file_, input_.notices);
        file_.skip(id3_size(file_.peek(10)));
        if (decode(nullptr, 0).first != MPG123_NEW_FORMAT)
            file_.refuse("it starts like an MP3 file, but holds no MPEG sound");
        info_.format = "mp3";
        info_.signal = signal();
        info_.speakers = usual_speakers(info_.signal.channels);
        // Fed in pieces, the decoder knows a length only if the file states one.
        declared_ = std::max<int64_t>(0, mpg123_length(decoder));
    }

private:
    SignalFormat signal() const {
        long rate = 0;
        int channels = 0;
        mpg123_getformat(decoder_.get(), &rate, &channels, nullptr);
        return input_.checked(Kind::pcm, rate, channels);
    }

    /// Returns the decoder's status and the bytes that it gave.
    std::pair<int, size_t> decode(void* into, size_t room) {
        while (true) {
            size_t done = 0;
            const int status = mpg123_read(decoder_.get(), into, room, &done);
            const std::string_view more = file_.read(status == MPG123_NEED_MORE && done == 0 ? 1 << 14 : 0);
            if (more.empty()) return {status, done};
            mpg123_feed(decoder_.get(), reinterpret_cast<const unsigned char*>(more.data()), more.size());
        }
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        constexpr Depth floats{32, true};
        bytes_.resize(wanted * piece.channels() * floats.bytes());
        const auto [status, done] = decode(bytes_.data(), bytes_.size());
        if (status == MPG123_NEW_FORMAT && signal() != info_.signal)
            file_.refuse("its rate or its channels change on the way; split it there");
        if (status == MPG123_NEW_FORMAT && done == 0) return read_piece(wanted, piece);
        decode_pcm(std::string_view{bytes_}.substr(0, done), floats, piece);
        delivered_ += piece.size();
        if (piece.empty() && status == MPG123_ERR)
            input_.warn("it is damaged; what came before that is kept");
        if (piece.empty() && delivered_ < declared_) input_.warn_cut_short(delivered_, declared_);
    }

    SoundInput input_;
    InputFile& file_;
    Handle<mpg123_handle, mpg123_delete> decoder_{mpg123_new(nullptr, nullptr)};
    std::string bytes_;
    Position declared_ = 0, delivered_ = 0;
};

}  // namespace

bool is_mp3(InputFile& file) {
    const std::string_view head = file.peek(10);
    const uint64_t frame = big_at(head, 0, 3);
    const bool has_layer_and_rates =
        (frame >> 9 & 3) != 0 && (frame >> 4 & 15) != 15 && (frame >> 2 & 3) != 3;
    // FF FE is more often the mark of a UTF-16 text.
    return id3_size(head) > 0 || (frame >> 13 == 0x7FF && frame >> 8 != 0xFFFE && has_layer_and_rates);
}

std::unique_ptr<Reader> read_mp3(SoundInput input) {
    return std::make_unique<Mp3Reader>(std::move(input));
}

}  // namespace bitrender
