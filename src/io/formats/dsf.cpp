// Sony's DSD Stream File, version 1.01.
#include <fmt/format.h>
#include <algorithm>

#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/sound/file_reader.hpp"
#include "io/tags/formats/id3.hpp"
#include "io/tags/formats/outer_tags.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

constexpr size_t header_bytes = 92;
constexpr size_t chunk_head = 12;
constexpr size_t most_channels = 6;
constexpr size_t largest_block = 1 << 16;
/// By channel type, which is not the number of channels.
constexpr Speakers speakers_of_type[] = {0, 0x4, 0x3, 0x7, 0x33, 0xF, 0x37, 0x3F};

class DsfReader final : public FileReader {
public:
    explicit DsfReader(SoundInput input) : FileReader{std::move(input)} {
        read_header();
        data_start_ = file_.position();
        if (!file_.is_seekable()) {
            if (tag_at_ > 0) set_tags({.unread = {tags_still_to_come}});
            return;
        }
        data_bytes_ = std::min(data_bytes_, *file_.size() - data_start_);
        const Position held = samples_held();
        file_.skip(std::min(data_bytes_, bytes_of_groups(held)));
        if (is_unfinished_ || held < declared_ || !does_sound_go_on()) {
            set_length(held);
            read_what_follows();
        }
        file_.seek(data_start_);
    }

private:
    void read_header() {
        const std::string head{file_.read(header_bytes - chunk_head)};
        if (head.size() < header_bytes - chunk_head)
            file_.refuse("it ends inside its DSF header; get a whole copy");
        if (head.substr(28, 4) != "fmt ")
            file_.refuse("its DSF header has no fmt chunk; the file is damaged");
        if (little_at(head, 44, 4) != 0) file_.refuse("its DSF format id is not 0, so it holds no plain DSD");
        info_.format = "dsf";
        info_.signal = input_.checked(Kind::bits, little_at(head, 56, 4), little_at(head, 52, 4));
        const uint64_t type = little_at(head, 48, 4);
        info_.speakers = usual_speakers(info_.signal.channels);
        if (type < std::size(speakers_of_type) &&
            each_of(speakers_of_type[type]).size() == info_.signal.channels)
            info_.speakers = speakers_of_type[type];
        const uint64_t order = little_at(head, 60, 4);
        layout_ = {little_at(head, 72, 4), false, order == 1};
        if ((order != 1 && order != 8) || layout_.word_bytes == 0 || layout_.word_bytes > largest_block) {
            file_.refuse(
                fmt::format("its header is damaged: {} bits per sample in blocks of {} bytes, where DSF has "
                            "1 or 8 in blocks of 4096",
                            order, layout_.word_bytes));
        }
        total_bytes_ = little_at(head, 12, 8);
        tag_at_ = little_at(head, 20, 8);
        declared_ = little_at(head, 64, 8);
        integrity_.promised = declared_;

        file_.skip(std::max<uint64_t>(little_at(head, 32, 8), 52) - 52);
        const std::string_view data = file_.read(chunk_head);
        if (!data.starts_with("data")) file_.refuse("it has no data chunk, so no sound; get a whole copy");
        const uint64_t size = little_at(data, 4, 8);
        is_unfinished_ = declared_ == 0 && size <= chunk_head;
        data_bytes_ = size <= chunk_head ? UINT64_MAX : size - chunk_head;
        const uint64_t channels = info_.signal.channels;
        is_packed_ = data_bytes_ % channels == 0 && data_bytes_ / channels == bytes_for(declared_);
        if (tag_at_ >= file_.position() && size <= chunk_head) data_bytes_ = tag_at_ - file_.position();
        // Two fields that agree outvote a size that is too small.
        const uint64_t counted_bytes = bytes_of_groups(declared_);
        if (!is_packed_ && file_.position() + counted_bytes == (tag_at_ > 0 ? tag_at_ : total_bytes_))
            data_bytes_ = std::max(data_bytes_, counted_bytes);
        data_end_ = file_.position() + std::min(data_bytes_, UINT64_MAX - file_.position());
    }

    size_t group_bytes() const { return layout_.word_bytes * info_.signal.channels; }

    /// The distance between the channels of a group. Some writers leave the padding out of the last one.
    size_t stride_after(Position delivered) const {
        return is_packed_ ? std::min<uint64_t>(layout_.word_bytes, bytes_for(declared_ - delivered))
                          : layout_.word_bytes;
    }

    /// What every channel has, of a group that is only `bytes` long.
    Position samples_in_group(uint64_t bytes, Position delivered) const {
        if (is_unfinished_) return bytes == group_bytes() ? 8 * layout_.word_bytes : 0;
        const uint64_t before_last_channel = stride_after(delivered) * (info_.signal.channels - 1);
        return std::min(8 * (bytes - std::min(bytes, before_last_channel)), declared_ - delivered);
    }

    Position samples_held() const {
        const Position whole = data_bytes_ / group_bytes() * 8 * layout_.word_bytes;
        if (!is_unfinished_ && whole >= declared_) return declared_;
        return whole + samples_in_group(data_bytes_ % group_bytes(), whole);
    }

    uint64_t bytes_of_groups(Position samples) const {
        return (bytes_for(samples) + layout_.word_bytes - 1) / layout_.word_bytes * group_bytes();
    }

    /// Whether a whole group of sound follows the samples that the header counts, as after a recorder's
    /// crash. Some writers add one group that holds only the idle pattern, and zeros are never sound.
    bool does_sound_go_on() {
        const std::string_view next = file_.peek(group_bytes());
        if (next.size() < group_bytes() || starts_outer_tag(next) ||
            is_all_zeros(next.substr(0, layout_.word_bytes)))
            return false;
        const bool is_constant = next.find_first_not_of(next[0]) == std::string_view::npos;
        const bool is_damaged_tag = file_.position() == tag_at_ && tag_at_ == data_end_;
        return !is_damaged_tag && (!is_constant || file_.position() + group_bytes() != data_end_);
    }

    void read_tag() {
        if (tag_at_ - file_.position() >= group_bytes() && !is_all_zeros(file_.peek(group_bytes())))
            integrity_.unread_bytes = tag_at_ - file_.position();
        file_.seek(tag_at_);
        // TASCAM's editor points to the very end to say that there is no tag.
        if (file_.position() == tag_at_ && file_.peek(1).empty()) {
            if (total_bytes_ > tag_at_ + chunk_head) integrity_.missing_bytes = total_bytes_ - tag_at_;
            return;
        }
        const std::string_view head = file_.peek(id3v2_header_bytes);
        set_tags(id3v2_size(head) > 0 ? read_leading_tags(file_) : parse_id3v2(head));
    }

    void read_what_follows() {
        set_tags({});
        if (!has_surplus_)
            file_.seek(std::max(file_.position(), std::min(data_end_, tag_at_ > 0 ? tag_at_ : UINT64_MAX)));
        if (tag_at_ >= file_.position()) read_tag();
        account_for_rest();
    }

    void decode(size_t /*wanted*/, Buffer& piece) override {
        if (has_surplus_) {
            if (does_sound_go_on()) decode_surplus(file_.read(group_bytes()), piece);
        } else {
            decode_counted(piece);
        }
        if (piece.empty() && !info_.length) read_what_follows();
    }

    void decode_counted(Buffer& piece) {
        const bool is_complete = !is_unfinished_ && decoded() == declared_;
        const uint64_t left = data_bytes_ - std::min(data_bytes_, file_.position() - data_start_);
        std::string group{file_.read(is_complete ? 0 : std::min<uint64_t>(group_bytes(), left))};
        const size_t samples = samples_in_group(group.size(), decoded());
        const bool reaches_count = !is_unfinished_ && decoded() + samples == declared_;
        if (reaches_count && !info_.length && (is_complete || group.size() == group_bytes()) &&
            does_sound_go_on()) {
            has_surplus_ = true;
            decode_dsd(is_complete ? file_.read(group_bytes()) : group, layout_, piece);
            return;
        }
        if (samples == 0) return;
        DsdLayout layout = layout_;
        layout.word_bytes = stride_after(decoded());
        group.resize(layout.word_bytes * info_.signal.channels);
        decode_dsd(group, layout, piece);
        piece.resize(samples);
    }

    /// No count tells where the last group's padding begins, but sound has no long runs of zeros.
    void decode_surplus(std::string_view group, Buffer& piece) const {
        constexpr size_t least_padding = 4;
        size_t used = 0;
        for (size_t at = 0; at < group.size(); at += layout_.word_bytes)
            used = std::max(used, group.substr(at, layout_.word_bytes).find_last_not_of('\0') + 1);
        decode_dsd(group, layout_, piece);
        if (used + least_padding <= layout_.word_bytes) piece.resize(8 * used);
    }

    std::optional<Position> go_to(Position target) override {
        const uint64_t group = target / (8 * layout_.word_bytes);
        file_.seek(data_start_ + group * group_bytes());
        return group * 8 * layout_.word_bytes;
    }

    DsdLayout layout_;
    uint64_t total_bytes_ = 0, tag_at_ = 0, data_start_ = 0, data_bytes_ = 0;
    uint64_t data_end_ = 0;  // by the header
    Position declared_ = 0;
    bool is_unfinished_ = false, is_packed_ = false, has_surplus_ = false;
};

class DsfWriter final : public Writer {
public:
    explicit DsfWriter(SoundOutput output)
        : output_{std::move(output)},
          file_{output_.file},
          packer_{output_.info.signal, {DsdLayout::dsf_block, false, true}} {
        const SoundInfo& info = output_.info;
        if (info.signal.channels > most_channels) {
            file_.refuse(fmt::format("DSF holds at most {} channels, not {}; use dff or wv", most_channels,
                                     info.signal.channels));
        }
        const auto type_of = [](Speakers speakers) {
            return std::ranges::find(speakers_of_type, speakers) - std::begin(speakers_of_type);
        };
        type_ = type_of(with_sides_as_backs(speakers_or_usual(info.speakers, info.signal.channels)));
        if (type_ == std::size(speakers_of_type) ||
            each_of(speakers_of_type[type_]).size() != info.signal.channels)
            type_ = type_of(usual_speakers(info.signal.channels));
        output_.report_speakers(speakers_of_type[type_]);
        if (!info.length) file_.make_seekable();
        const Position length = info.length.value_or(0);
        Tags tags = info.tags;
        file_.write(header(length, take_id3v2(tags, {length, info.signal.rate}).size()));
    }

    void write(const Buffer& block) override { file_.write(packer_.pack(block)); }

    void finish(Tags& tags) override {
        file_.write(packer_.finish(DsdPacker::Filling::zeros));
        const std::string tag = take_id3v2(tags, {packer_.samples(), output_.info.signal.rate});
        file_.write(tag);
        if (file_.is_seekable()) file_.write_at(0, header(packer_.samples(), tag.size()));
    }

private:
    std::string header(Position samples, uint64_t tag_bytes) const {
        constexpr size_t block = DsdLayout::dsf_block;
        const SignalFormat& signal = output_.info.signal;
        const uint64_t sound = (bytes_for(samples) + block - 1) / block * block * signal.channels;
        const uint64_t end = header_bytes + sound;
        return "DSD " + little(28, 8) + little(end + tag_bytes, 8) + little(tag_bytes > 0 ? end : 0, 8) +  //
               "fmt " + little(52, 8) + little(1, 4) + little(0, 4) + little(type_, 4) +
               little(signal.channels, 4) + little(signal.rate, 4) + little(1, 4) + little(samples, 8) +
               little(block, 4) + little(0, 4) +  //
               "data" + little(chunk_head + sound, 8);
    }

    SoundOutput output_;
    OutputFile& file_;
    DsdPacker packer_;
    size_t type_ = 0;
};

}  // namespace

std::unique_ptr<Reader> read_dsf(SoundInput input) {
    return FileReader::open<DsfReader>(std::move(input));
}

std::unique_ptr<Writer> write_dsf(SoundOutput output) {
    return std::make_unique<DsfWriter>(std::move(output));
}

}  // namespace bitrender
