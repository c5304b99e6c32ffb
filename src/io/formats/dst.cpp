#include "io/formats/dst.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "io/formats/dst_header.hpp"
#include "signal/bits.hpp"

namespace bitrender::dst {
namespace {

constexpr unsigned even_odds = 128;

class ArithmeticDecoder {
public:
    explicit ArithmeticDecoder(const BitReader& bits) : bits_{bits}, code_{bits_.take(12)} {}

    /// 1 if the prediction failed, which had a chance of `odds` in 256. It has no branches, since that
    /// outcome is just what cannot be foreseen.
    uint32_t misses(uint32_t odds) {
        const uint32_t share = odds * (range_ >> 8 | (range_ >> 7 & 1));
        const uint32_t rest = range_ - share;
        const uint32_t missed = code_ >= rest ? 1 : 0;
        code_ -= rest & -missed;
        range_ = rest ^ ((rest ^ share) & -missed);
        const unsigned doublings = __builtin_clz(range_) - 20;
        range_ <<= doublings;
        code_ = code_ << doublings | bits_.take(doublings);
        return missed;
    }
    int64_t bits_left() const { return bits_.bits_left(); }

private:
    BitReader bits_;
    uint32_t range_ = 4095;
    uint32_t code_;
};

/// The prediction of a filter, as one look-up for each byte of history.
struct FilterSums {
    explicit FilterSums(const std::vector<int>& filter) {
        for (size_t byte = 0; byte < 16; ++byte) {
            const auto tap = [&](size_t bit) {
                return 8 * byte + bit < filter.size() ? filter[8 * byte + bit] : 0;
            };
            for (size_t bit = 0; bit < 8; ++bit) sums[byte][0] -= tap(bit);
            for (size_t value = 1; value < 256; ++value) {
                sums[byte][value] = sums[byte][value & (value - 1)] + 2 * tap(std::countr_zero(value));
            }
        }
    }

    int16_t sums[16][256]{};
};

/// A probability table, with its last entry repeated to the full length.
using Odds = std::array<uint8_t, 64>;

/// The latest 128 bits, kept as the byte that ended at each sample, so that no look-up needs a shift.
struct ChannelState {
    static constexpr size_t memory = 128;

    std::vector<uint8_t> endings;
    const FilterSums* filter = nullptr;
    const Odds* odds = nullptr;
    size_t even_until = 0;

    explicit ChannelState(size_t samples) : endings(memory + samples) {
        for (size_t i = 0; i < memory; ++i) endings[i] = i % 2 == 1 ? 0xAA : 0x55;
    }
};

size_t number_at(const std::vector<Segment>& segments, size_t byte) {
    return std::ranges::upper_bound(segments, byte, {}, &Segment::end_byte)->number;
}

void decode_samples(size_t first, size_t end, std::vector<ChannelState>& channels,
                    ArithmeticDecoder& shared) {
    ArithmeticDecoder decoder = shared;  // a local one stays in registers
    for (size_t sample = first; sample < end; ++sample) {
        for (ChannelState& channel : channels) {
            uint8_t* latest = &channel.endings[ChannelState::memory - 1 + sample];
            int sum = 0;
            for (ptrdiff_t byte = 16; byte-- > 0;) sum += channel.filter->sums[byte][latest[-8 * byte]];
            const int prediction = static_cast<int16_t>(sum);
            const uint32_t odds = sample < channel.even_until
                                      ? even_odds
                                      : (*channel.odds)[std::min(std::abs(prediction) >> 3, 63)];
            latest[1] =
                static_cast<uint8_t>(latest[0] << 1 | ((prediction >= 0 ? 1 : 0) ^ decoder.misses(odds)));
        }
    }
    shared = decoder;
}

}  // namespace

bool decode_frame(std::string_view frame, size_t channels, std::span<char> sound) {
    BitReader bits{frame};
    if (!bits.flag()) {
        if (frame.size() <= sound.size() || (frame[0] & 0x3F) != 0) return false;
        std::copy_n(frame.begin() + 1, sound.size(), sound.begin());
        return true;
    }
    const size_t frame_bytes = sound.size() / channels;
    const std::optional<FrameHeader> header = read_header(bits, channels, frame_bytes);
    if (!header) return false;

    const std::vector<FilterSums> filters(header->filters.begin(), header->filters.end());
    std::vector<Odds> tables(header->tables.size());
    for (size_t i = 0; i < tables.size(); ++i) {
        tables[i].fill(header->tables[i].back());
        std::ranges::copy(header->tables[i], tables[i].begin());
    }
    std::vector<ChannelState> states(channels, ChannelState{8 * frame_bytes});
    std::vector<size_t> cuts;
    for (size_t c = 0; c < channels; ++c) {
        if (header->starts_at_even_odds[c])
            states[c].even_until = header->filters[header->filter_segments[c][0].number].size();
        for (const Segment& segment : header->filter_segments[c]) cuts.push_back(segment.end_byte);
        for (const Segment& segment : header->table_segments[c]) cuts.push_back(segment.end_byte);
    }
    std::ranges::sort(cuts);

    ArithmeticDecoder decoder{bits};
    decoder.misses(1 + mirror(static_cast<uint64_t>(header->filters[0][0]) & 0x7F, 7));
    for (size_t byte = 0, cut = 0; byte < frame_bytes; byte = cuts[cut++]) {
        for (size_t c = 0; c < channels; ++c) {
            states[c].filter = &filters[number_at(header->filter_segments[c], byte)];
            states[c].odds = &tables[number_at(header->table_segments[c], byte)];
        }
        decode_samples(8 * byte, 8 * cuts[cut], states, decoder);
    }
    for (size_t i = 0; i < sound.size(); ++i) {
        sound[i] =
            static_cast<char>(states[i % channels].endings[ChannelState::memory + 8 * (i / channels) + 7]);
    }
    return decoder.bits_left() <= 7;
}

}  // namespace bitrender::dst
