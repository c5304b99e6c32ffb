// WAV and RF64 with integer or float samples. We read them ourselves, since libsndfile needs to seek.
#include <fmt/format.h>

#include "base/limits.hpp"
#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/wav.hpp"
#include "io/sound/file_reader.hpp"

namespace bitrender {
namespace {

uint64_t sample_code(std::string_view fmt) {
    return little_at(fmt, little_at(fmt, 0, 2) == wav::extensible_code ? 24 : 0, 2);
}

class WavReader final : public FileReader {
public:
    explicit WavReader(SoundInput input)
        : FileReader{std::move(input)},
          is_riff_{file_.peek(4) == "RIFF"},
          chunks_{file_, *chunk_layout_of("RIFF"), integrity_} {
        info_.format = is_riff_ ? "wav" : "rf64";
        const std::optional<Chunk> sound = chunks_.walk_to_sound();
        if (!sound) file_.refuse("it ends before its sound (there is no data chunk); get a whole copy");
        read_fmt(chunks_.format_chunk("fmt "));
        const std::optional<uint64_t> declared = chunks_.declared_size(*sound);
        if (declared) integrity_.promised = *declared / frame_bytes_;
        const std::optional<uint64_t> held = chunks_.begin_sound(declared);
        if (!held) {
            set_tags(chunks_.tags(info_.signal.rate));
            return;
        }
        set_length(*held / frame_bytes_);
        count_stray_bytes(*held);
        read_what_follows();
        chunks_.seek_sound(0);
    }

private:
    void read_fmt(std::string_view fmt) {
        if (fmt.empty()) file_.refuse("it has no fmt chunk before its sound; the header is damaged");
        info_.signal = input_.checked(Kind::pcm, little_at(fmt, 4, 4), little_at(fmt, 2, 2));
        const size_t channels = info_.signal.channels;
        const auto bits = static_cast<unsigned>(little_at(fmt, 14, 2));
        const auto bytes = std::max<unsigned>((bits + 7) / 8, little_at(fmt, 12, 2) / channels);
        info_.depth = {8 * bytes, sample_code(fmt) == wav::float_code};
        const bool is_known = info_.depth.is_float
                                  ? bytes == 4 || bytes == 8
                                  : sample_code(fmt) == wav::integer_code && bytes >= 1 && bytes <= 4;
        if (!is_known)
            file_.refuse(
                fmt::format("its samples of {} bits are of no known kind; the header may be damaged", bits));
        frame_bytes_ = bytes * channels;
        const bool has_mask = little_at(fmt, 0, 2) == wav::extensible_code;
        info_.speakers =
            has_mask ? speakers_in_mask(little_at(fmt, 20, 4), channels) : usual_speakers(channels);
        constexpr uint64_t ambisonic_mark = 0x11D30721;  // in place of the usual rest of the format's GUID
        if (has_mask && little_at(fmt, 28, 4) == ambisonic_mark)
            input_.outer_tags.unread.emplace_back("the mark of Ambisonic B-format");
    }

    /// One byte may be the chunk's padding.
    void count_stray_bytes(uint64_t sound_bytes) {
        if (sound_bytes % frame_bytes_ > 1) integrity_.unread_bytes += sound_bytes % frame_bytes_;
    }

    void read_what_follows() {
        chunks_.leave_sound();
        chunks_.walk_past_sound();
        account_for_rest();
        set_tags(chunks_.tags(info_.signal.rate));
    }

    void decode(size_t wanted, Buffer& piece) override {
        const std::string_view bytes = chunks_.read_sound(wanted * frame_bytes_);
        decode_pcm(bytes, info_.depth, piece);
        if (file_.is_seekable()) return;
        count_stray_bytes(bytes.size());
        if (piece.empty()) read_what_follows();
    }

    std::optional<Position> go_to(Position target) override {
        chunks_.seek_sound(target * frame_bytes_);
        return target;
    }

    bool is_riff_;
    ChunkedFile chunks_;
    size_t frame_bytes_ = 0;
};

}  // namespace

std::optional<WavCoding> wav_coding(InputFile& file) {
    const std::string_view head = file.peek(12);
    const bool is_riff = head.starts_with("RIFF") || head.starts_with("RF64") || head.starts_with("BW64");
    if (!is_riff || text_at(head, 8) != "WAVE") return {};
    uint64_t at = 12;
    while (at < limits::tag_bytes) {
        const std::string chunk = file.read_at(at, 8 + 40);
        if (chunk.size() < 8 || chunk[0] == '\0' || chunk.starts_with("data")) break;
        const uint64_t size = little_at(chunk, 4, 4);
        if (chunk.starts_with("fmt ")) {
            const uint64_t code = sample_code(text_at(chunk, 8, size));
            if (code == wav::integer_code || code == wav::float_code) return WavCoding::plain;
            return code == wav::mpeg_code || code == wav::mp3_code ? WavCoding::mpeg : WavCoding::other;
        }
        at += 8 + size + size % 2;
    }
    return WavCoding::plain;  // our reader will say what is wrong with it
}

std::unique_ptr<Reader> read_wav(SoundInput input) {
    return FileReader::open<WavReader>(std::move(input));
}

}  // namespace bitrender
