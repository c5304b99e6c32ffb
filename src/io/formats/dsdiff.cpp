// Philips's DSD Interchange File Format, version 1.5, plain or compressed with DST.
#include <fmt/format.h>
#include <algorithm>

#include "base/text.hpp"
#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/formats/dst.hpp"
#include "io/formats/dst_frames.hpp"
#include "io/sound/file_reader.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr std::pair<const char*, Speakers> channel_ids[] = {
    {"MLFT", speaker::left}, {"MRGT", speaker::right},     {"C   ", speaker::centre},
    {"LFE ", speaker::lfe},  {"LS  ", speaker::back_left}, {"RS  ", speaker::back_right},
    {"SLFT", speaker::left}, {"SRGT", speaker::right}};

class DsdiffReader final : public FileReader {
public:
    explicit DsdiffReader(SoundInput input)
        : FileReader{std::move(input)}, chunks_{checked_file(), *chunk_layout_of("FRM8"), integrity_} {
        const std::optional<Chunk> sound = chunks_.walk_to_sound();
        if (!sound) file_.refuse("it has no sound chunk; get a whole copy");
        read_properties();
        if (sound->id == "DST ") {
            start_dst(*sound);
        } else {
            start_plain(*sound);
        }
        if (!file_.is_seekable()) set_tags(chunks_.tags(info_.signal.rate));
    }

private:
    bool is_dst() const { return frame_bytes_ > 0; }
    size_t largest_frame() const { return 2 * frame_bytes_ * info_.signal.channels; }

    InputFile& checked_file() {
        if (text_at(file_.peek(16), 12) != "DSD ") file_.refuse("it starts like DSDIFF, but holds no DSD");
        return file_;
    }

    void read_properties() {
        read_channels(chunks_.format_chunk("CHNL"));
        info_.format = "dff";
        info_.signal = input_.checked(Kind::bits, big_at(chunks_.format_chunk("FS  "), 0, 4),
                                      order_.place_in_file.size());
        info_.speakers = info_.signal.channels == 1
                             ? speaker::centre
                             : speakers_in_mask(order_.speakers, info_.signal.channels);
        const std::string_view compression = chunks_.format_chunk("CMPR").substr(0, 4);
        if (!compression.empty() && compression != "DSD " && compression != "DST ")
            file_.refuse(fmt::format("its compression \"{}\" is unknown; only plain DSD and DST can be read",
                                     compression));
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

    void start_plain(const Chunk& sound) {
        const size_t channels = info_.signal.channels;
        integrity_.promised = sound.size / channels * 8;
        const std::optional<uint64_t> held = chunks_.begin_sound(sound.size);
        if (!held) return;
        set_length(*held / channels * 8);
        read_what_follows();
        chunks_.seek_sound(0);
    }

    void start_dst(const Chunk& sound) {
        const Rate rate = info_.signal.rate;
        if (rate % (8 * dst::frames_per_second) != 0 || info_.signal.channels > dst::most_channels)
            file_.refuse(fmt::format("DST cannot have {} at {} Hz; the header is damaged",
                                     counted(info_.signal.channels, "channel"), rate));
        info_.coding = "dst";
        frame_bytes_ = rate / (8 * dst::frames_per_second);
        dst_ = sound;
        const std::string_view first = file_.peek(16);
        if (first.starts_with("FRTE")) integrity_.promised = big_at(first, 12, 4) * 8 * frame_bytes_;
        if (!file_.is_seekable()) return;
        set_length(skip_frames(UINT64_MAX) * 8 * frame_bytes_);
        read_what_follows();
        file_.seek(dst_.start);
    }

    /// Frames are known by their ids too, since the size of the chunk around them may be too small.
    bool is_part_of_sound(const Chunk& chunk) const {
        const bool is_of_frame = chunk.id == "DSTF" || chunk.id == "DSTC";
        return chunk.end() <= dst_.end() || (is_of_frame && chunk.size <= largest_frame());
    }

    std::optional<Chunk> next_dst_chunk() {
        std::optional<Chunk> chunk = chunks_.peek_chunk();
        if (!chunk || !is_part_of_sound(*chunk)) {
            if (!skip_to_next_frame()) return {};
            integrity_.add_damage({.parts = "DST frames"});
            chunk = chunks_.peek_chunk();
        }
        if (chunk) file_.seek(chunk->start);
        return chunk;
    }

    /// After a damaged head. It stays in place if no frame follows.
    bool skip_to_next_frame() {
        constexpr std::string_view frame_head{"DSTF\0\0\0\0\0", 9};
        constexpr uint64_t step = 1 << 16;
        constexpr uint64_t reach_in_pipe = 1 << 22;  // all of it is held in memory
        const uint64_t end = std::min(dst_.end(), file_.size().value_or(file_.position() + reach_in_pipe));
        for (uint64_t at = file_.position() + 1; at < end; at += step) {
            const size_t found =
                file_.read_at(at, std::min(step + frame_head.size(), end - at)).find(frame_head);
            if (found == std::string::npos) continue;
            file_.seek(at + found);
            return true;
        }
        return false;
    }

    /// In a seekable file. Returns how many there were.
    uint64_t skip_frames(uint64_t count) {
        uint64_t frames = 0;
        while (frames < count) {
            const std::optional<Chunk> chunk = next_dst_chunk();
            if (!chunk) break;
            if (chunk->id == "DSTF" && chunk->end() <= *file_.size()) ++frames;
            chunks_.leave(*chunk);
        }
        return frames;
    }

    void read_what_follows() {
        if (!is_dst()) chunks_.leave_sound();
        chunks_.walk_past_sound();
        account_for_rest();
        set_tags(chunks_.tags(info_.signal.rate));
    }

    void decode(size_t wanted, Buffer& piece) override {
        const std::string_view bytes =
            is_dst() ? decode_frames() : chunks_.read_sound(bytes_for(wanted) * info_.signal.channels);
        decode_dsd(bytes, {}, piece, order_.place_in_file);
        if (piece.empty() && !file_.is_seekable()) read_what_follows();
    }

    std::optional<Position> go_to(Position target) override {
        if (is_dst())
            return decoded() + skip_frames((target - decoded()) / (8 * frame_bytes_)) * 8 * frame_bytes_;
        chunks_.seek_sound(target / 8 * info_.signal.channels);
        return target / 8 * 8;
    }

    std::vector<dst::CodedFrame> next_frames(size_t count) {
        std::vector<dst::CodedFrame> frames;
        while (frames.size() < count || file_.peek(4) == "DSTC") {
            const std::optional<Chunk> chunk = next_dst_chunk();
            if (!chunk) break;
            if (chunk->id == "DSTC" && !frames.empty() && file_.peek(4).size() == 4)
                frames.back().crc = big_at(file_.peek(4), 0, 4);
            if (chunk->id == "DSTF") {
                std::string bytes{file_.read(chunk->size <= largest_frame() ? chunk->size : 0)};
                file_.seek(chunk->end());
                if (file_.position() == chunk->end()) frames.push_back({std::move(bytes)});
            }
            chunks_.leave(*chunk);
        }
        return frames;
    }

    std::string_view decode_frames() {
        const size_t size = frame_bytes_ * info_.signal.channels;
        const std::vector<dst::CodedFrame> frames = next_frames(dst::frames_per_batch(size));
        sound_.resize(frames.size() * size);
        if (const std::optional<size_t> damaged =
                dst::decode_frames(frames, info_.signal.channels, sound_, input_.threads))
            integrity_.add_damage({.parts = "DST frames",
                                   .first_at = decoded() + *damaged * 8 * frame_bytes_,
                                   .is_filled = true});
        return sound_;
    }

    ChunkedFile chunks_;
    SpeakerOrder order_;
    Chunk dst_{};
    size_t frame_bytes_ = 0;  // of one channel of a DST frame
    std::string sound_;
};

class DsdiffWriter final : public Writer {
public:
    explicit DsdiffWriter(SoundOutput output)
        : output_{std::move(output)}, file_{output_.file}, packer_{output_.info.signal, {}} {
        if (!output_.info.length) file_.make_seekable();
        const Position length = output_.info.length.value_or(0);
        Tags tags = output_.info.tags;
        file_.write(header(length, take_dsdiff_tags(tags, {length, output_.info.signal.rate}).size()));
    }

    void write(const Buffer& block) override { file_.write(packer_.pack(block)); }

    void finish(Tags& tags) override {
        file_.write(packer_.finish());
        const std::string trailer = take_dsdiff_tags(tags, {packer_.samples(), output_.info.signal.rate});
        file_.write(pad_for(file_.size()) + trailer);
        if (file_.is_seekable()) file_.write_at(0, header(packer_.samples(), trailer.size()));
    }

private:
    std::string channel_list() const {
        const size_t channels = output_.info.signal.channels;
        const Speakers speakers = with_sides_as_backs(speakers_or_usual(output_.info.speakers, channels));
        if (channels == 2 && speakers == usual_speakers(2)) return "SLFTSRGT";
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
        const std::string properties = "SND " + dsdiff_chunk("FS  ", big(signal.rate, 4)) +
                                       dsdiff_chunk("CHNL", big(signal.channels, 2) + channel_list()) +
                                       dsdiff_chunk("CMPR", compression);
        const uint64_t sound = bytes_for(samples) * signal.channels;
        const std::string body = "DSD " + dsdiff_chunk("FVER", big(0x01050000, 4)) +
                                 dsdiff_chunk("PROP", properties) + "DSD " + big(sound, 8);
        return "FRM8" + big(body.size() + sound + sound % 2 + trailer_bytes, 8) + body;
    }

    SoundOutput output_;
    OutputFile& file_;
    DsdPacker packer_;
};

}  // namespace

std::unique_ptr<Reader> read_dsdiff(SoundInput input) {
    return FileReader::open<DsdiffReader>(std::move(input));
}

std::unique_ptr<Writer> write_dsdiff(SoundOutput output) {
    return std::make_unique<DsdiffWriter>(std::move(output));
}

}  // namespace bitrender
