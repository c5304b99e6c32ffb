// Philips's DSD Interchange File Format, version 1.5, plain or compressed with DST.
#include <fmt/core.h>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/thread_pool.hpp"
#include "io/bytes.hpp"
#include "io/crc.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/dst.hpp"
#include "io/taglib.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t chunk_head = 12;
constexpr uint64_t largest_chunk = uint64_t{1} << 56;  // keeps sums of sizes and counts of bits from wrapping
constexpr std::pair<const char*, Speakers> channel_ids[] = {
    {"MLFT", speaker::left}, {"MRGT", speaker::right},     {"C   ", speaker::centre},
    {"LFE ", speaker::lfe},  {"LS  ", speaker::back_left}, {"RS  ", speaker::back_right},
    {"SLFT", speaker::left}, {"SRGT", speaker::right}};

struct Chunk {
    std::string id;
    uint64_t size, end;
};

class DsdiffReader final : public Reader {
public:
    explicit DsdiffReader(SoundInput input) : input_{std::move(input)}, file_{input_.file} {
        // The size of the whole is often wrong, so it is not even read.
        if (text_at(file_.read(16), 12) != "DSD ") file_.refuse("it starts like DSDIFF, but holds no DSD");
        const std::optional<Chunk> sound = read_chunks(UINT64_MAX, 0);
        if (!sound) file_.refuse("it has no sound chunk; get a whole copy");
        sound_ = *sound;
        info_.format = "dff";
        info_.signal = input_.checked(Kind::bits, rate_, order_.place_in_file.size());
        info_.speakers = info_.signal.channels == 1 ? speaker::centre : order_.speakers;
        if (compression_ != "DSD " && compression_ != "DST ") {
            file_.refuse(fmt::format("its compression \"{}\" is unknown; only plain DSD and DST can be read",
                                     compression_));
        }
        declared_ = sound_.size / info_.signal.channels * 8;
        if (sound_.id == "DST ") start_dst();
        if (!file_.is_seekable()) return;

        const uint64_t start = file_.position();
        info_.length = is_dst() ? count_frames() * 8 * frame_bytes_
                                : std::min(declared_, (*file_.size() - start) / info_.signal.channels * 8);
        conclude(*info_.length);
        file_.seek(start);
    }

private:
    bool is_dst() const { return frame_bytes_ > 0; }

    std::optional<Chunk> next_chunk(uint64_t end) {
        if (file_.position() + chunk_head > end) return {};
        const std::string_view head = file_.read(chunk_head);
        if (head.size() < chunk_head || head[0] == '\0') return {};
        const uint64_t size = std::min(big_at(head, 4, 8), largest_chunk);
        return Chunk{std::string{head.substr(0, 4)}, size, file_.position() + size};
    }

    /// Some writers forget the pad byte; no id starts with a zero.
    void leave(const Chunk& chunk) {
        file_.seek(std::max(chunk.end, file_.position()));
        if (chunk.size % 2 == 1 && byte_at(file_.peek(1), 0) == 0) file_.skip(1);
    }

    /// Up to `end`, or to the sound, whose chunk it returns.
    std::optional<Chunk> read_chunks(uint64_t end, int depth) {
        while (std::optional<Chunk> chunk = next_chunk(end)) {
            if (depth == 0 && (chunk->id == "DSD " || chunk->id == "DST ")) return chunk;
            if (depth == 0 && (chunk->id == "PROP" || chunk->id == "DIIN")) {
                if (chunk->id == "PROP") file_.skip(4);
                read_chunks(chunk->end, 1);
            } else {
                read_leaf(*chunk);
            }
            leave(*chunk);
        }
        return {};
    }

    void read_leaf(const Chunk& chunk) {
        const auto body = [&] { return file_.read(std::min<uint64_t>(chunk.size, 1 << 20)); };
        const auto text = [](std::string_view bytes, size_t at) {
            const std::string_view found = text_at(bytes, at + 4, big_at(bytes, at, 4));
            return utf8_or_western(found.substr(0, found.find('\0')));
        };
        if (chunk.id == "ID3 ") {
            Tags tags = read_id3(file_, chunk.size, input_.notices);
            tags.fields.merge(info_.tags.fields);
            info_.tags = std::move(tags);
        }
        if (chunk.id == "DITI") info_.tags.fill_in("TITLE", text(body(), 0));
        if (chunk.id == "DIAR") info_.tags.fill_in("ARTIST", text(body(), 0));
        if (chunk.id == "COMT") info_.tags.fill_in("COMMENT", text(body(), 12));
        if (!sound_.id.empty()) return;
        if (chunk.id == "FS  ") rate_ = big_at(body(), 0, 4);
        if (chunk.id == "CMPR") compression_ = text_at(body(), 0, 4);
        if (chunk.id == "CHNL") read_channels(body());
    }

    void read_channels(std::string_view body) {
        std::vector<Speakers> speakers(big_at(body, 0, 2));
        for (size_t i = 0; i < speakers.size(); ++i) {
            for (const auto& [id, one] : channel_ids) {
                if (text_at(body, 2 + 4 * i, 4) == id) speakers[i] = one;
            }
        }
        order_ = SpeakerOrder{speakers};
    }

    void start_dst() {
        info_.coding = "dst";
        if (rate_ % (8 * dst::frames_a_second) != 0 || info_.signal.channels > dst::most_channels) {
            file_.refuse(fmt::format("DST cannot have {} at {} Hz; the header is damaged",
                                     counted(info_.signal.channels, "channel"), rate_));
        }
        frame_bytes_ = rate_ / (8 * dst::frames_a_second);
        const std::string_view first = file_.peek(chunk_head + 4);
        declared_ = first.starts_with("FRTE") ? big_at(first, chunk_head, 4) * 8 * frame_bytes_ : 0;
    }

    Position count_frames() {
        Position frames = 0;
        while (const std::optional<Chunk> chunk = next_chunk(sound_.end)) {
            if (chunk->id == "DSTF" && chunk->end <= *file_.size()) ++frames;
            leave(*chunk);
        }
        return frames;
    }

    void conclude(Position found) {
        if (found > 0 && found < declared_) input_.warn_cut_short(found, declared_);
        leave(sound_);
        read_chunks(UINT64_MAX, 0);
    }

    void read_piece(size_t wanted, Buffer& piece) override {
        const uint64_t left = sound_.end - std::min(sound_.end, file_.position());
        const std::string_view bytes =
            is_dst() ? decode_frames()
                     : file_.read(std::min(left, bytes_for(wanted) * info_.signal.channels));
        decode_dsd(bytes, {}, piece, order_.place_in_file);
        delivered_ += piece.size();
        if (piece.empty() && !file_.is_seekable()) conclude(delivered_);
    }

    struct CodedFrame {
        std::string bytes;
        std::optional<uint32_t> crc;
        bool is_damaged = false;
    };

    std::vector<CodedFrame> next_frames(size_t count) {
        const size_t largest_frame = 2 * frame_bytes_ * info_.signal.channels;
        std::vector<CodedFrame> frames;
        while (frames.size() < count || file_.peek(4) == "DSTC") {
            const std::optional<Chunk> chunk = next_chunk(sound_.end);
            if (!chunk) break;
            if (chunk->id == "DSTC" && !frames.empty() && file_.peek(4).size() == 4)
                frames.back().crc = big_at(file_.peek(4), 0, 4);
            if (chunk->id == "DSTF") {
                std::string bytes{file_.read(chunk->size <= largest_frame ? chunk->size : 0)};
                file_.seek(chunk->end);
                if (file_.position() == chunk->end) frames.push_back({std::move(bytes)});
            }
            leave(*chunk);
        }
        return frames;
    }

    /// Frames do not depend on each other, so several are decoded at once.
    std::string_view decode_frames() {
        const size_t size = frame_bytes_ * info_.signal.channels;
        std::vector<CodedFrame> frames = next_frames(std::max<size_t>(2, (1 << 18) / size));
        decoded_.resize(frames.size() * size);
        const auto decode = [&](size_t i) {
            const std::span<char> sound{&decoded_[i * size], size};
            CodedFrame& frame = frames[i];
            frame.is_damaged =
                !dst::decode_frame(frame.bytes, info_.signal.channels, sound) ||
                (frame.crc && *frame.crc != crc32_of<dst::crc_polynomial>({sound.data(), size}));
            if (frame.is_damaged) std::ranges::fill(sound, 0x69);
        };
        ThreadPool alone{1};
        (input_.threads ? *input_.threads : alone).for_each(frames.size(), decode);

        const auto damaged = std::ranges::find_if(frames, &CodedFrame::is_damaged);
        if (damaged != frames.end() && !std::exchange(has_warned_, true)) {
            const Position frame = delivered_ / (8 * frame_bytes_) + (damaged - frames.begin());
            input_.warn(
                fmt::format("it has damaged DST frames, the first at {:.2f} s; silence takes their place",
                            static_cast<double>(frame) / dst::frames_a_second));
        }
        return decoded_;
    }

    SoundInput input_;
    InputFile& file_;
    Rate rate_ = 0;
    SpeakerOrder order_;
    std::string compression_ = "DSD ";
    Chunk sound_{};
    size_t frame_bytes_ = 0;  // of one channel of a DST frame
    Position declared_ = 0, delivered_ = 0;
    std::string decoded_;
    bool has_warned_ = false;
};

std::string chunk(const std::string& id, const std::string& body) {
    return id + big(body.size(), 8) + body + pad_for(body.size());
}

/// DSDIFF's own title and artist, and the unofficial ID3 chunk that has everything.
std::string tag_chunks(const Tags& tags) {
    std::string master;
    for (const auto& [id, name] : {std::pair{"DIAR", "ARTIST"}, std::pair{"DITI", "TITLE"}}) {
        const std::string text = tags.first(name);
        if (!text.empty()) master += chunk(id, big(text.size(), 4) + text + pad_for(text.size()));
    }
    return (master.empty() ? "" : chunk("DIIN", master)) +
           (tags.empty() ? "" : chunk("ID3 ", render_id3(tags)));
}

class DsdiffWriter final : public Writer {
public:
    explicit DsdiffWriter(SoundOutput output)
        : output_{std::move(output)}, file_{output_.file}, encoder_{output_.info.signal, {}} {
        if (!output_.info.length) file_.make_seekable();
        file_.write(header(output_.info.length.value_or(0), tag_chunks(output_.info.tags).size()));
    }

    void write(const Buffer& block) override { file_.write(encoder_.encode(block)); }

    void finish(Tags& all) override {
        const Tags tags = std::exchange(all, {});
        file_.write(encoder_.finish());
        const std::string trailer = tag_chunks(tags);
        file_.write(pad_for(file_.size()) + trailer);
        if (file_.is_seekable()) file_.write_at(0, header(encoder_.samples(), trailer.size()));
    }

private:
    std::string channel_list() const {
        const size_t channels = output_.info.signal.channels;
        const Speakers speakers = with_sides_as_backs(speakers_or_usual(output_.info.speakers, channels));
        if (speakers == usual_speakers(2)) return "SLFTSRGT";
        std::string named;
        for (const auto& [id, one] : std::span{channel_ids}.first(6))
            named += (speakers & one) != 0 ? id : "";
        if (named.size() == 4 * channels) return named;
        output_.report_speakers(0);
        std::string numbered;
        for (size_t i = 0; i < channels; ++i) numbered += fmt::format("C{:03}", i);
        return numbered;
    }

    std::string header(Position samples, uint64_t trailer_bytes) const {
        const SignalFormat& signal = output_.info.signal;
        // The zero after the name counts as part of the chunk, since WavPack skips no pad bytes inside PROP.
        const std::string compression = std::string{"DSD \x0Enot compressed"} + '\0';
        const std::string properties = "SND " + chunk("FS  ", big(signal.rate, 4)) +
                                       chunk("CHNL", big(signal.channels, 2) + channel_list()) +
                                       chunk("CMPR", compression);
        const uint64_t sound = bytes_for(samples) * signal.channels;
        const std::string body =
            "DSD " + chunk("FVER", big(0x01050000, 4)) + chunk("PROP", properties) + "DSD " + big(sound, 8);
        return "FRM8" + big(body.size() + sound + sound % 2 + trailer_bytes, 8) + body;
    }

    SoundOutput output_;
    OutputFile& file_;
    DsdEncoder encoder_;
};

}  // namespace

std::unique_ptr<Reader> read_dsdiff(SoundInput input) {
    return std::make_unique<DsdiffReader>(std::move(input));
}

std::unique_ptr<Writer> write_dsdiff(SoundOutput output) {
    return std::make_unique<DsdiffWriter>(std::move(output));
}

}  // namespace bitrender
