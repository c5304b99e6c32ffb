#include "io/sound/dsd_bytes.hpp"

#include <cstring>

#include "base/fail.hpp"
#include "base/text.hpp"
#include "signal/bits.hpp"

namespace bitrender {
namespace {

/// Between our order and the file's, within one channel. It is its own inverse.
void turn_round(BitSpan words, DsdLayout layout) {
    if (!layout.earliest_bit_lowest) {
        for (uint64_t& word : words) word = mirror_bytes(word);
    }
    if (!layout.is_little_endian) return;
    for (uint64_t& word : words) {
        word = (word & 0xFF00FF00FF00FF00) >> 8 | (word & 0x00FF00FF00FF00FF) << 8;
        if (layout.word_bytes == 4)
            word = (word & 0xFFFF0000FFFF0000) >> 16 | (word & 0x0000FFFF0000FFFF) << 16;
    }
}

void copy_words(void* to, size_t to_stride, const void* from, size_t from_stride, size_t word_bytes,
                size_t count) {
    const auto copy = [&](auto bytes) {
        for (size_t i = 0; i < count; ++i) {
            std::memcpy(static_cast<char*>(to) + i * to_stride,
                        static_cast<const char*>(from) + i * from_stride, bytes);
        }
    };
    // With a size that is known when compiling, each copy is one move.
    if (word_bytes == 1) return copy(std::integral_constant<size_t, 1>{});
    if (word_bytes == 2) return copy(std::integral_constant<size_t, 2>{});
    if (word_bytes == 4) return copy(std::integral_constant<size_t, 4>{});
    copy(word_bytes);
}

}  // namespace

DsdLayout DsdLayout::parse(std::string_view layout, std::string_view bit_order) {
    const std::vector<std::string> names{"u8", "u16be", "u16le", "u32be", "u32le", "dsf"};
    constexpr DsdLayout layouts[] = {{1}, {2}, {2, true}, {4}, {4, true}, {dsf_block, false, true}};
    std::string name = replace_all(replace_all(lower(layout.empty() ? "u8" : layout), "_", ""), "-", "");
    if (name.starts_with("dsd")) name.erase(0, 3);  // as ALSA writes them
    const size_t index = std::ranges::find(names, name) - names.begin();
    if (index == names.size()) fail("\"{}\" is no layout of raw DSD; choose {}", layout, one_of(names));

    DsdLayout result = layouts[index];
    if (bit_order.empty()) return result;
    if (!same_name(bit_order, "msb") && !same_name(bit_order, "lsb"))
        fail("\"{}\" is no bit order; choose msb or lsb", bit_order);
    result.earliest_bit_lowest = same_name(bit_order, "lsb");
    return result;
}

void decode_dsd(std::string_view bytes, DsdLayout layout, Buffer& block,
                std::span<const size_t> place_in_file) {
    const size_t word = layout.word_bytes;
    const size_t group = word * block.channels();
    const size_t groups = bytes.size() / group;
    block.resize(8 * groups * word);
    for (size_t channel = 0; channel < block.channels() && groups > 0; ++channel) {
        const size_t place = place_in_file.empty() ? channel : place_in_file[channel];
        copy_words(block.words(channel).data(), word, &bytes[place * word], group, word, groups);
        turn_round(block.words(channel), layout);
    }
}

std::string_view DsdPacker::pack(const Buffer& block) {
    samples_ += block.size();
    waiting_.push(block);
    waiting_.pop(waiting_.size() - waiting_.size() % (8 * layout_.word_bytes), whole_);
    return interleave();
}

std::string_view DsdPacker::finish(Filling filling) {
    waiting_.pop(waiting_.size(), whole_);
    if (whole_.empty()) return {};
    if (filling == Filling::idle) whole_.append_silence(8 * layout_.word_bytes - whole_.size(), samples_);
    whole_.resize(8 * layout_.word_bytes);
    return interleave();
}

std::string_view DsdPacker::interleave() {
    const size_t word = layout_.word_bytes;
    const size_t groups = whole_.size() / 8 / word;
    bytes_.resize(groups * word * whole_.channels());
    for (size_t channel = 0; channel < whole_.channels() && groups > 0; ++channel) {
        turn_round(whole_.words(channel), layout_);
        copy_words(&bytes_[channel * word], word * whole_.channels(), whole_.words(channel).data(), word,
                   word, groups);
    }
    return bytes_;
}

}  // namespace bitrender
