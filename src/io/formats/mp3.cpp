// MPEG audio through libmpg123, bare or inside a WAV file. libsndfile uses that too, but stops at a length
// that it has only estimated.
#include <fmt/format.h>
#include <mpg123.h>

#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/callback.hpp"
#include "io/formats/codecs.hpp"
#include "io/sound/file_reader.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/outer_tags.hpp"

namespace bitrender {
namespace {

/// Junk passes for a frame or two now and then. So many in a row of another rate are sound.
constexpr int frames_of_a_change = 4;
constexpr size_t longest_gap_looked_at = 1 << 16;

bool starts_frame(std::string_view bytes) {
    const uint64_t head = big_at(bytes, 0, 3);
    const bool has_layer_and_rates = (head >> 9 & 3) != 0 && (head >> 4 & 15) != 15 && (head >> 2 & 3) != 3;
    return head >> 13 == 0x7FF && has_layer_and_rates;
}

class Mp3Reader final : public FileReader {
public:
    explicit Mp3Reader(SoundInput input) : FileReader{std::move(input)} {
        file_.make_seekable();
        info_.format = "mp3";
        info_.is_lossy = true;
        if (wav_coding(file_)) {
            unwrap_wav();
        } else {
            take_trailing_tags();
        }
        const std::string_view head = file_.peek(longest_gap_looked_at);
        if (!starts_frame(text_at(head, head.find_first_not_of('\0'))))
            integrity_.add_damage({.parts = "frames", .first_at = 0});
        start_decoder();
        if (!next_frame())
            file_.refuse(
                "it starts like an MP3 file, or with an ID3 tag, but holds no sound of a known format");
        info_.signal = signal_;
        info_.speakers = usual_speakers(signal_.channels);
        // libmpg123 guesses a length only from the size of the file, which it is not told.
        if (const off_t length = mpg123_length(decoder_.get()); length > 0) integrity_.promised = length;
    }

private:
    void unwrap_wav() {
        ChunkedFile chunks{file_, *chunk_layout_of("RIFF"), integrity_};
        const std::optional<Chunk> sound = chunks.walk_to_sound();
        if (!sound) file_.refuse("it ends before its sound (there is no data chunk); get a whole copy");
        const uint64_t size = *chunks.begin_sound(chunks.declared_size(*sound));
        chunks.leave_sound();
        chunks.walk_past_sound();
        account_for_rest();
        set_tags(chunks.tags(std::max<Rate>(little_at(chunks.format_chunk("fmt "), 4, 4), 1)));
        info_.format = "wav";
        info_.coding = "mp3";
        chunks.seek_sound(0);
        file_.start_here();
        file_.end_at(size);
    }

    void start_decoder() {
        mpg123_handle* decoder = decoder_.get();
        require(mpg123_param(decoder, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_SKIP_ID3V2,
                             0));
        require(mpg123_param(decoder, MPG123_RESYNC_LIMIT, -1, 0));
        // The vector decoders differ in their last bits. A build for one processor may have no other.
        if (const int status = mpg123_decoder(decoder, "generic");
            status != MPG123_OK && mpg123_errcode(decoder) != MPG123_BAD_DECODER)
            require(status);
        require(mpg123_open_feed(decoder));
    }

    void require(int status) const {
        if (status != MPG123_OK)
            file_.refuse(fmt::format("libmpg123 failed: {}", mpg123_strerror(decoder_.get())));
    }

    /// Decodes one frame into `samples_`. Returns false at the end.
    bool next_frame() {
        while (true) {
            unsigned char* bytes = nullptr;
            size_t count = 0;
            const int status = mpg123_decode_frame(decoder_.get(), nullptr, &bytes, &count);
            if (status == MPG123_OK) {
                samples_.assign(reinterpret_cast<const char*>(bytes), count);
                follow_position();
                return true;
            }
            if (status == MPG123_NEW_FORMAT) {
                read_format();
            } else if (status != MPG123_NEED_MORE || !feed()) {
                if (status == MPG123_ERR) integrity_.add_damage({.parts = "frames", .first_at = decoded()});
                return false;
            }
        }
    }

    bool feed() {
        const std::string_view more = file_.read(1 << 14);
        if (more.empty()) return false;
        require(
            mpg123_feed(decoder_.get(), reinterpret_cast<const unsigned char*>(more.data()), more.size()));
        return true;
    }

    void read_format() {
        long rate = 0;
        int channels = 0;
        int encoding = 0;
        require(mpg123_getformat(decoder_.get(), &rate, &channels, &encoding));
        if (encoding != MPG123_ENC_FLOAT_32)
            file_.refuse("this libmpg123 cannot decode to floats; install another");
        signal_ = input_.checked(Kind::pcm, rate, channels);
    }

    /// libmpg123 passes over whatever lies between two frames without saying so.
    void follow_position() {
        mpg123_frameinfo frame{};
        require(mpg123_info(decoder_.get(), &frame));
        const auto start = static_cast<uint64_t>(std::max<off_t>(mpg123_framepos(decoder_.get()), 0));
        if (last_frame_end_ && start > *last_frame_end_) {
            if (starts_outer_tag(file_.read_at(*last_frame_end_, id3v1_bytes))) {
                info_.tags.unread.emplace_back("a tag in the middle of the sound");
            } else {
                integrity_.add_damage({.parts = "frames", .first_at = decoded()});
            }
        }
        last_frame_end_ = start + frame.framesize;
    }

    void decode(size_t /*wanted*/, Buffer& piece) override {
        int strangers = 0;
        while (samples_.empty() || signal_ != info_.signal) {
            if (signal_ != info_.signal) {
                if (++strangers == frames_of_a_change) refuse_change();
                integrity_.add_damage({.parts = "frames", .first_at = decoded()});
            }
            if (!next_frame()) return conclude();
        }
        decode_pcm(samples_, {32, true}, piece);
        samples_.clear();
    }

    [[noreturn]] void refuse_change() const {
        file_.refuse(
            "its rate or its channels change on the way, or it is damaged; split it there, or decode it with "
            "ffmpeg");
    }

    void conclude() {
        file_.seek(last_frame_end_.value_or(0));
        // The last frames may hold only the encoder's padding, which libmpg123 does not hand out.
        if (decoded() != integrity_.promised || !starts_frame(file_.peek(3))) account_for_rest();
    }

    Handle<mpg123_handle, mpg123_delete> decoder_{allocated(mpg123_new(nullptr, nullptr))};
    SignalFormat signal_;  // of the last frame
    std::string samples_;
    std::optional<uint64_t> last_frame_end_;
};

}  // namespace

bool is_mp3(InputFile& file) {
    // FF FE is more often the mark of a UTF-16 text.
    return starts_frame(file.peek(3)) && file.peek(2) != "\xFF\xFE";
}

std::unique_ptr<Reader> read_mp3(SoundInput input) {
    return FileReader::open<Mp3Reader>(std::move(input));
}

}  // namespace bitrender
