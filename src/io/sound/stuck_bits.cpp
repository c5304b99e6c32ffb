#include "io/sound/stuck_bits.hpp"

#include <algorithm>

namespace bitrender {
namespace {

constexpr uint64_t fewest_lively_words = 64;
/// A sector of 512 bytes, shared among six channels, gives each at least this many.
constexpr uint64_t fewest_stuck_words = 8;

bool is_constant(uint64_t word) {
    return word == 0 || word == UINT64_MAX;
}

}  // namespace

bool StuckBitsFinder::Channel::gets_stuck(std::span<const uint64_t> words, Position start) {
    if (is_settled) return false;
    size_t at = 0;
    if (stuck_words == 0) {
        at = std::ranges::find_if(words, is_constant) - words.begin();
        lively_words += at;
        if (at == words.size()) return false;
        stuck_value = words[at];
        stuck_at = start + 64 * at;
    }
    for (; at < words.size() && words[at] == stuck_value; ++at) ++stuck_words;
    is_settled = at < words.size() || stuck_words >= fewest_stuck_words;
    return lively_words >= fewest_lively_words && stuck_words >= fewest_stuck_words;
}

std::optional<Position> StuckBitsFinder::add(const Buffer& piece, Position start) {
    channels_.resize(piece.channels());
    std::optional<Position> earliest;
    for (size_t index = 0; index < channels_.size(); ++index) {
        Channel& channel = channels_[index];
        if (channel.gets_stuck(piece.words(index).first(piece.size() / 64), start))
            earliest = std::min(channel.stuck_at, earliest.value_or(UINT64_MAX));
    }
    return earliest;
}

}  // namespace bitrender
