// WAV and RF64.
#include <fmt/core.h>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/taglib.hpp"

namespace bitrender {
namespace {

using namespace std::string_literals;

constexpr uint64_t integer_code = 1, float_code = 3, extensible_code = 0xFFFE;
constexpr uint64_t size_elsewhere = 0xFFFFFFFF;
constexpr std::pair<const char*, const char*> info_fields[] = {
    {"INAM", "TITLE"},   {"IART", "ARTIST"},     {"IPRD", "ALBUM"},   {"ITRK", "TRACKNUMBER"},
    {"ICRD", "DATE"},    {"IGNR", "GENRE"},      {"ICMT", "COMMENT"}, {"ICOP", "COPYRIGHT"},
    {"ISFT", "ENCODER"}, {"IPRT", "TRACKNUMBER"}};

uint64_t sample_code(std::string_view fmt) {
    return little_at(fmt, little_at(fmt, 0, 2) == extensible_code ? 24 : 0, 2);
}

/// What ffmpeg, SoX and arecord put in a header that they cannot come back to.
bool is_placeholder(uint64_t size) {
    return size == 0 || (size >= 0xFFFFFF00 && size <= size_elsewhere) ||
           (size >= 0x7FFFE000 && size <= 0x80000000);
}

class WavReader final : public Reader {
public:
    explicit WavReader(SoundInput input) : input_{std::move(input)}, file_{input_.file} {
        const std::string_view head = file_.read(12);
        info_.format = head.starts_with("RIFF") ? "wav" : "rf64";
        const bool riff_size_holds = file_.size() == little_at(head, 4, 4) + 8;
        const std::optional<uint64_t> size = read_chunks();
        if (!size) file_.refuse("it ends before its sound (there is no data chunk); get a whole copy");
        if (frame_bytes_ == 0) file_.refuse("it has no fmt chunk before its sound; the header is damaged");

        const uint64_t start = file_.position();
        if (!is_placeholder(*size) || (riff_size_holds && *size <= *file_.size() - start))
            declared_bytes_ = size;
        left_ = declared_bytes_.value_or(UINT64_MAX);
        if (!file_.is_seekable()) return;
        left_ = std::min(left_, *file_.size() - start);
        info_.length = left_ / frame_bytes_;
        file_.skip(left_);
        conclude(*info_.length);
        file_.seek(start);
    }

private:
    /// Up to the sound, whose size it returns, or to the end.
    std::optional<uint64_t> read_chunks() {
        for (std::string head; (head = file_.read(8)).size() == 8 && head[0] != '\0';) {
            const uint64_t size = little_at(head, 4, 4);
            const uint64_t end = file_.position() + size;
            if (head.starts_with("data"))
                return size == size_elsewhere && wide_size_ != 0 ? wide_size_ : size;
            if (head.starts_with("ds64")) wide_size_ = little_at(file_.peek(16), 8, 8);
            if (head.starts_with("fmt ") && frame_bytes_ == 0)
                read_fmt(file_.read(std::min<uint64_t>(size, 40)));
            if (head.starts_with("LIST") && size <= limits::tag_bytes && file_.peek(4) == "INFO")
                read_info(file_.read(size));
            if (same_name(head.substr(0, 4), "id3 ")) {
                Tags tags = read_id3(file_, size, input_.notices);
                tags.fields.merge(info_.tags.fields);
                info_.tags = std::move(tags);
            }
            file_.seek(end);
            skip_pad(size);
        }
        return {};
    }

    void skip_pad(uint64_t size) {
        if (size % 2 == 1 && byte_at(file_.peek(1), 0) == 0) file_.skip(1);
    }

    void read_fmt(std::string_view fmt) {
        info_.signal = input_.checked(Kind::pcm, little_at(fmt, 4, 4), little_at(fmt, 2, 2));
        const size_t channels = info_.signal.channels;
        const auto bits = static_cast<unsigned>(little_at(fmt, 14, 2));
        const auto bytes = std::max<unsigned>((bits + 7) / 8, little_at(fmt, 12, 2) / channels);
        info_.depth = {8 * bytes, sample_code(fmt) == float_code};
        const bool is_known = info_.depth.is_float
                                  ? bytes == 4 || bytes == 8
                                  : sample_code(fmt) == integer_code && bytes >= 1 && bytes <= 4;
        if (!is_known)
            file_.refuse(
                fmt::format("its samples of {} bits are of no known kind; the header may be damaged", bits));
        frame_bytes_ = bytes * channels;
        info_.speakers =
            speakers_or_usual(little_at(fmt, 0, 2) == extensible_code ? little_at(fmt, 20, 4) : 0, channels);
    }

    void read_info(std::string_view list) {
        for (uint64_t at = 4, size = 0; at + 8 <= list.size(); at += 8 + size + size % 2) {
            size = little_at(list, at + 4, 4);
            const std::string_view text = text_at(list, at + 8, size);
            for (const auto& [id, name] : info_fields) {
                if (list.substr(at, 4) == id)
                    info_.tags.fill_in(name, utf8_or_western(text.substr(0, text.find('\0'))));
            }
        }
    }

    void conclude(Position found) {
        if (!declared_bytes_) return;
        if (found < *declared_bytes_ / frame_bytes_)
            return input_.warn_cut_short(found, *declared_bytes_ / frame_bytes_);
        skip_pad(*declared_bytes_);
        read_chunks();
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        const std::string_view bytes = file_.read(std::min<uint64_t>(left_, wanted * frame_bytes_));
        left_ -= bytes.size();
        decode_pcm(bytes, info_.depth, piece);
        delivered_ += piece.size();
        if (piece.empty() && !file_.is_seekable()) conclude(delivered_);
    }

    SoundInput input_;
    InputFile& file_;
    size_t frame_bytes_ = 0;
    uint64_t wide_size_ = 0, left_ = 0;
    std::optional<uint64_t> declared_bytes_;
    Position delivered_ = 0;
};

std::string chunk(const std::string& id, const std::string& body) {
    return id + little(body.size(), 4) + body + pad_for(body.size());
}

/// INFO for the programs that know only that, and ID3 for all the rest.
std::string tag_chunks(const Tags& tags) {
    std::string list;
    for (const auto& [id, name] : std::span{info_fields}.first(std::size(info_fields) - 1)) {
        if (tags.fields.contains(name)) list += chunk(id, join(tags.fields.at(name), "; ") + '\0');
    }
    return (list.empty() ? "" : chunk("LIST", "INFO" + list)) +
           (tags.empty() ? "" : chunk("id3 ", render_id3(tags)));
}

class WavWriter final : public Writer {
public:
    explicit WavWriter(SoundOutput output)
        : output_{std::move(output)}, file_{output_.file}, info_{output_.info} {
        if (info_.signal.rate * frame_bytes() > size_elsewhere)
            file_.refuse("WAV cannot state so many bytes a second; use a lower rate, or raw");
        // With no length in the header, whatever followed the sound would be played.
        tags_lead_ = !info_.length && !file_.is_seekable();
        file_.write(header(info_.length, tag_chunks(info_.tags)));
        sound_starts_ = file_.size();
    }

    void write(const Buffer& block) override {
        encode_pcm(block, info_.depth, bytes_);
        file_.write(bytes_);
    }

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        const uint64_t sound_bytes = file_.size() - sound_starts_;
        if (!file_.is_seekable() && tags != info_.tags) output_.report_lost_tags(tags.names());
        if (tags_lead_) return;
        const std::string trailer = tag_chunks(file_.is_seekable() ? tags : info_.tags);
        file_.write(pad_for(sound_bytes) + trailer);
        if (!file_.is_seekable()) return;
        const std::string final_header = header(sound_bytes / frame_bytes(), trailer);
        if (final_header.size() > sound_starts_) move_sound_by(final_header.size() - sound_starts_);
        file_.write_at(0, final_header);
    }

private:
    size_t frame_bytes() const { return info_.depth.bytes() * info_.signal.channels; }

    std::string fmt_chunk() const {
        const size_t channels = info_.signal.channels;
        const Speakers speakers = speakers_or_usual(info_.speakers, channels);
        const uint64_t code = info_.depth.is_float ? float_code : integer_code;
        const std::string common = little(channels, 2) + little(info_.signal.rate, 4) +
                                   little(info_.signal.rate * frame_bytes(), 4) + little(frame_bytes(), 2) +
                                   little(info_.depth.bits, 2);
        if (channels <= 2 && speakers == usual_speakers(channels)) {
            return chunk("fmt ", little(code, 2) + common + (info_.depth.is_float ? little(0, 2) : ""));
        }
        const std::string guid = little(code, 4) + "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"s;
        return chunk("fmt ", little(extensible_code, 2) + common + little(22, 2) +
                                 little(info_.depth.bits, 2) + little(speakers, 4) + guid);
    }

    std::string header(std::optional<Position> length, const std::string& tags) {
        std::string chunks = fmt_chunk();
        if (info_.depth.is_float)
            chunks += chunk("fact", little(std::min(length.value_or(size_elsewhere), size_elsewhere), 4));
        if (!length)
            return "RIFF" + little(size_elsewhere, 4) + "WAVE" + chunks + (tags_lead_ ? tags : "") + "data" +
                   little(size_elsewhere, 4);

        const uint64_t sound = *length * frame_bytes();
        const uint64_t total = 4 + chunks.size() + 8 + sound + sound % 2 + tags.size();
        is_wide_ |= total >= size_elsewhere || info_.format == "rf64";
        if (!is_wide_) return "RIFF" + little(total, 4) + "WAVE" + chunks + "data" + little(sound, 4);
        const std::string sizes =
            chunk("ds64", little(total + 36, 8) + little(sound, 8) + little(*length, 8) + little(0, 4));
        return "RF64" + little(size_elsewhere, 4) + "WAVE" + sizes + chunks + "data" +
               little(size_elsewhere, 4);
    }

    /// A stream of unknown length turned out to need RF64's longer header. Leaving room in every file would
    /// be quicker, but would make the bytes depend on whether the sound came from a pipe.
    void move_sound_by(uint64_t distance) {
        for (uint64_t end = file_.size(); end > sound_starts_;) {
            const size_t count = std::min<uint64_t>(end - sound_starts_, 1 << 22);
            end -= count;
            file_.write_at(end + distance, file_.read_at(end, count));
        }
    }

    SoundOutput output_;
    OutputFile& file_;
    const SoundInfo& info_;
    uint64_t sound_starts_ = 0;
    bool tags_lead_ = false, is_wide_ = false;
    std::string bytes_;
};

}  // namespace

bool is_plain_wav(InputFile& file) {
    const std::string_view head = file.peek(12);
    const bool is_riff = head.starts_with("RIFF") || head.starts_with("RF64") || head.starts_with("BW64");
    if (!is_riff || text_at(head, 8) != "WAVE") return false;
    for (uint64_t at = 12; at < limits::text_file_bytes;) {
        const std::string_view chunk_head = text_at(file.peek(at + 8), at);
        const uint64_t size = little_at(chunk_head, 4, 4);
        if (chunk_head.size() < 8) break;
        if (chunk_head.starts_with("fmt ")) {
            const uint64_t code =
                sample_code(text_at(file.peek(at + 8 + std::min<uint64_t>(size, 40)), at + 8));
            return code == integer_code || code == float_code;
        }
        at += 8 + size + size % 2;
    }
    return true;  // our reader will say what is wrong with it
}

std::unique_ptr<Reader> read_wav(SoundInput input) {
    return std::make_unique<WavReader>(std::move(input));
}

std::unique_ptr<Writer> write_wav(SoundOutput output) {
    return std::make_unique<WavWriter>(std::move(output));
}

}  // namespace bitrender
