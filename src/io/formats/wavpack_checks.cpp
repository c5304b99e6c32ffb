#include "io/formats/wavpack_checks.hpp"

#include <algorithm>
#include <array>

#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/id3.hpp"

namespace bitrender {
namespace {

constexpr size_t block_head_bytes = 32, largest_block = 1 << 20;
constexpr uint64_t format_flags = SRATE_MASK | BYTES_STORED | FLOAT_DATA | DSD_FLAG;

std::optional<uint64_t> total_in(std::string_view head) {
    const uint64_t total = little_at(head, 12, 4) + byte_at(head, 11) * UINT32_MAX;
    if (total == 0 || little_at(head, 12, 4) == UINT32_MAX) return {};  // it was written to a pipe
    return total;
}

}  // namespace

WavpackSurvey survey_wavpack(InputFile& file, Integrity& integrity) {
    WavpackSurvey survey{.promised = total_in(file.read_at(0, block_head_bytes))};
    std::optional<std::pair<uint64_t, size_t>> format;  // flags and channels
    size_t channels = 0;
    uint64_t at = 0;
    uint64_t next_index = 0;
    while (at < *file.size()) {
        const std::string head = file.read_at(at, block_head_bytes);
        const uint64_t size = 8 + little_at(head, 4, 4);
        if (!head.starts_with("wvpk") || size < block_head_bytes || at + size > *file.size()) break;
        const uint64_t samples = little_at(head, 20, 4);
        const uint64_t flags = little_at(head, 24, 4);
        if (samples > 0) {
            if ((flags & INITIAL_BLOCK) != 0) channels = 0;
            channels += (flags & MONO_FLAG) != 0 ? 1 : 2;
        } else if (size <= largest_block) {
            // libwavpack drops a damaged block that holds no sound, such as the one with the MD5.
            std::string block = file.read_at(at, size);
            if (block.size() < size ||
                WavpackVerifySingleBlock(reinterpret_cast<unsigned char*>(block.data()), 1) == 0)
                integrity.fails_checksum = true;
        }
        if (samples > 0 && (flags & FINAL_BLOCK) != 0) {
            const std::pair own{flags & format_flags, channels};
            if (own != format.value_or(own))
                file.refuse(
                    "its rate, depth or channels change on the way, or it is damaged; split it there, or try "
                    "wvunpack");
            format = own;
            // Blocks that were copied out of Matroska, and a second file, count from 0 again.
            const uint64_t index = little_at(head, 16, 4) + (byte_at(head, 10) << 32);
            if (survey.samples > 0 && index != 0 && index != next_index)
                integrity.add_damage({.parts = "blocks"});
            next_index = index + samples;
            survey.samples += samples;
        }
        at += size;
    }
    survey.end = at;
    return survey;
}

Tags tags_of_wrapper(std::string_view wrapper, Rate rate) {
    constexpr size_t dsf_header_bytes = 92;
    if (wrapper.starts_with("DSD ")) {
        const size_t tag = wrapper.find("ID3", dsf_header_bytes);
        return tag == std::string_view::npos ? Tags{} : parse_id3v2(wrapper.substr(tag));
    }
    const ChunkLayout* layout = chunk_layout_of(wrapper);
    if (!layout) return {.unread = {"the header of its source"}};
    InputFile file = InputFile::of_bytes("the header of its source", std::string{wrapper});
    Integrity of_no_account;
    ChunkedFile chunks{file, *layout, of_no_account};
    chunks.walk_to_sound();
    chunks.walk_past_sound();
    return chunks.tags(rate);
}

std::unique_ptr<WavpackMd5> WavpackMd5::start(WavpackContext* context, const SignalFormat& signal,
                                              Depth depth) {
    const int mode = WavpackGetMode(context);
    const int source_mode = WavpackGetQualifyMode(context);
    const bool are_samples_as_in_source = (mode & MODE_LOSSLESS) != 0 &&
                                          (source_mode & QMODE_REORDERED_CHANS) == 0 &&
                                          (!depth.is_float || WavpackGetFloatNormExp(context) == 127);
    if ((mode & MODE_MD5) == 0 || !are_samples_as_in_source) return nullptr;
    return std::make_unique<WavpackMd5>(source_mode, signal, depth);
}

WavpackMd5::WavpackMd5(int source_mode, const SignalFormat& signal, Depth depth)
    : source_mode_{source_mode}, depth_{depth} {
    MD5Init(&state_);
    if (signal.kind != Kind::bits) return;
    dsd_.emplace(signal,
                 DsdLayout{.word_bytes = (source_mode & QMODE_DSD_IN_BLOCKS) != 0 ? DsdLayout::dsf_block : 1,
                           .earliest_bit_lowest = (source_mode & QMODE_DSD_LSB_FIRST) != 0});
}

void WavpackMd5::add_bytes(std::string_view bytes) {
    MD5Update(&state_, reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
}

void WavpackMd5::add(std::span<const int32_t> integers, const Buffer& piece) {
    if (dsd_) return add_bytes(piece.empty() ? dsd_->finish(DsdPacker::Filling::zeros) : dsd_->pack(piece));
    const size_t width = depth_.bytes();
    const bool is_unsigned =
        width == 1 ? (source_mode_ & QMODE_SIGNED_BYTES) == 0 : (source_mode_ & QMODE_UNSIGNED_WORDS) != 0;
    const uint32_t sign = is_unsigned ? uint32_t{1} << (8 * width - 1) : 0;
    const bool is_big_endian = (source_mode_ & QMODE_BIG_ENDIAN) != 0;
    std::string bytes(integers.size() * width, '\0');
    for (size_t i = 0; i < integers.size(); ++i) {
        const uint32_t word = static_cast<uint32_t>(integers[i]) ^ sign;
        for (size_t byte = 0; byte < width; ++byte)
            bytes[i * width + (is_big_endian ? width - 1 - byte : byte)] =
                static_cast<char>(word >> 8 * byte);
    }
    add_bytes(bytes);
}

bool WavpackMd5::matches(WavpackContext* context) {
    std::array<unsigned char, MD5_DIGEST_LENGTH> stored{};
    std::array<unsigned char, MD5_DIGEST_LENGTH> ours{};
    MD5Final(ours.data(), &state_);
    return WavpackGetMD5Sum(context, stored.data()) != 0 && stored == ours;
}

}  // namespace bitrender
