// The MIDI Sample Dump Standard. libsndfile writes it for us, but in reading it loses the last packet, and
// prints its complaints to standard output.
#include <algorithm>

#include "io/file/bytes.hpp"
#include "io/formats/codecs.hpp"
#include "io/sound/file_reader.hpp"

namespace bitrender {
namespace {

constexpr size_t header_bytes = 21, packet_bytes = 127, sound_at = 5, sound_bytes = 120;
constexpr std::string_view message_mark = "\xF0\x7E";
constexpr uint64_t no_loop = 0x7F;

/// Three bytes of seven bits each.
uint64_t number_at(std::string_view bytes, size_t at) {
    return byte_at(bytes, at) | byte_at(bytes, at + 1) << 7 | byte_at(bytes, at + 2) << 14;
}

class SampleDumpReader final : public FileReader {
public:
    explicit SampleDumpReader(SoundInput input) : FileReader{std::move(input)} {
        file_.make_seekable();
        take_trailing_tags();
        const std::string head{file_.read(header_bytes)};
        const auto bits = static_cast<unsigned>(byte_at(head, 6));
        const uint64_t period_ns = number_at(head, 7);
        if (bits < 8 || bits > 28 || period_ns == 0)
            file_.refuse("its header is damaged or cut short; get a whole copy");
        info_.format = "sds";
        info_.signal = input_.checked(Kind::pcm, 1'000'000'000 / period_ns, 1);
        info_.depth = {(bits + 7) / 8 * 8};
        info_.speakers = usual_speakers(1);
        sample_bytes_ = (bits + 6) / 7;
        const uint64_t packets = (*file_.size() - file_.position()) / packet_bytes;
        integrity_.promised = number_at(head, 10);
        set_length(std::min<Position>(*integrity_.promised, packets * (sound_bytes / sample_bytes_)));
        if (byte_at(head, 19) != no_loop && number_at(head, 16) > number_at(head, 13)) {
            const auto direction =
                byte_at(head, 19) == 1 ? SampleLoop::Direction::alternating : SampleLoop::Direction::forward;
            info_.tags.timeline.loops.push_back({.start = {number_at(head, 13), info_.signal.rate},
                                                 .end = {number_at(head, 16) + 1, info_.signal.rate},
                                                 .direction = direction});
        }
    }

private:
    void decode(size_t /*wanted*/, Buffer& piece) override {
        if (decoded() == info_.length) return account_for_rest();
        const std::string_view packet = file_.read(packet_bytes);
        if (packet.size() < packet_bytes) return;
        uint64_t checksum = 0;
        for (size_t at = 1; at + 1 < packet_bytes; ++at) checksum ^= byte_at(packet, at);
        if (!packet.starts_with(message_mark) || (checksum & 0x7F) != 0)
            integrity_.add_damage({.parts = "packets", .first_at = decoded()});

        piece.resize(std::min<Position>(sound_bytes / sample_bytes_, *info_.length - decoded()));
        for (size_t i = 0; i < piece.size(); ++i) {
            uint64_t word = 0;
            for (size_t byte = 0; byte < sample_bytes_; ++byte)
                word |= (byte_at(packet, sound_at + i * sample_bytes_ + byte) & 0x7F) << (25 - 7 * byte);
            piece.pcm(0)[i] =
                static_cast<double>(word >> (32 - info_.depth.bits)) / info_.depth.full_scale() - 1;
        }
    }

    size_t sample_bytes_ = 0;
};

}  // namespace

bool is_sample_dump(InputFile& file) {
    const std::string_view head = file.peek(header_bytes);
    return head.starts_with(message_mark) && byte_at(head, 3) == 1 && byte_at(head, header_bytes - 1) == 0xF7;
}

std::unique_ptr<Reader> read_sample_dump(SoundInput input) {
    return FileReader::open<SampleDumpReader>(std::move(input));
}

}  // namespace bitrender
