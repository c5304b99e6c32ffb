#include "io/formats/dst_header.hpp"

#include <algorithm>
#include <bit>

namespace bitrender::dst {
namespace {

struct Damaged {};

void require(bool holds) {
    if (!holds) throw Damaged{};
}

/// How filters and probability tables differ in their coding.
struct Rules {
    size_t shortest_segment, most_segments;
    int lowest, highest;
    int weights[3][3];
};
constexpr Rules filter_rules{128, 4, -256, 255, {{8}, {16, -8}, {9, 5, -6}}};
constexpr Rules table_rules{4, 8, 1, 128, {{8}, {16, -8}, {24, -24, 8}}};

size_t take_up_to(BitReader& bits, size_t largest) {
    return bits.take(std::bit_width(largest));
}

Segmentation read_segmentation(BitReader& bits, size_t channels, size_t frame_bytes, const Rules& rules) {
    Segmentation all(bits.flag() ? 1 : channels);
    size_t unit = 0;
    for (std::vector<Segment>& segments : all) {
        for (size_t used = 0; !bits.flag();) {
            require(segments.size() + 1 < rules.most_segments && frame_bytes > used + rules.shortest_segment);
            const size_t room = frame_bytes - rules.shortest_segment - used;
            if (unit == 0) unit = take_up_to(bits, room);
            require(unit > 0);
            const size_t length = unit * take_up_to(bits, room / unit);
            require(length >= rules.shortest_segment && length <= room);
            segments.push_back({used += length});
        }
        segments.push_back({frame_bytes});
    }
    all.resize(channels, std::vector{all[0]});
    return all;
}

void copy_numbers(const std::vector<Segment>& from, std::vector<Segment>& to) {
    require(from.size() == to.size());
    for (size_t i = 0; i < to.size(); ++i) to[i].number = from[i].number;
}

/// Returns how many filters or tables there are.
size_t read_map(BitReader& bits, Segmentation& all) {
    const bool are_alike = bits.flag();
    size_t count = 0;
    for (std::vector<Segment>& segments : all) {
        if (are_alike && count > 0) {
            copy_numbers(all[0], segments);
            continue;
        }
        for (Segment& segment : segments) {
            segment.number = take_up_to(bits, count);
            require(segment.number <= count);
            count = std::max(count, segment.number + 1);
        }
    }
    require(count <= 2 * all.size());
    return count;
}

int read_rice(BitReader& bits, unsigned low_bits) {
    int run = 0;
    while (!bits.flag()) require(++run < 1 << 16 && bits.bits_left() > 0);
    const int size = (run << low_bits) + static_cast<int>(bits.take(low_bits));
    return size != 0 && bits.flag() ? -size : size;
}

std::vector<int> read_values(BitReader& bits, size_t length, const Rules& rules) {
    const bool is_predicted = bits.flag();
    const size_t plain = is_predicted ? bits.take(2) + 1 : length;
    require(!is_predicted || (plain <= 3 && plain < length));
    std::vector<int> values;
    while (values.size() < plain) {
        values.push_back(rules.lowest < 0 ? (static_cast<int>(bits.take(9)) ^ 256) - 256
                                          : static_cast<int>(bits.take(7)) + 1);
    }
    const unsigned low_bits = is_predicted ? bits.take(3) : 0;
    while (values.size() < length) {
        int sum = 0;
        for (size_t back = 0; back < plain; ++back)
            sum += rules.weights[plain - 1][back] * values[values.size() - 1 - back];
        values.push_back(read_rice(bits, low_bits) + ((sum + 3) >> 3));
        require(values.back() >= rules.lowest && values.back() <= rules.highest);
    }
    return values;
}

}  // namespace

const Segment& segment_at(const std::vector<Segment>& segments, size_t byte) {
    return *std::ranges::upper_bound(segments, byte, {}, &Segment::end_byte);
}

size_t FrameHeader::cut_after(size_t byte) const {
    size_t cut = SIZE_MAX;
    for (const Segmentation* all : {&filter_segments, &table_segments}) {
        for (const std::vector<Segment>& segments : *all)
            cut = std::min(cut, segment_at(segments, byte).end_byte);
    }
    return cut;
}

std::optional<FrameHeader> read_header(BitReader& bits, size_t channels, size_t frame_bytes) try {
    FrameHeader header;
    const bool same_segments = bits.flag();
    header.filter_segments = read_segmentation(bits, channels, frame_bytes, filter_rules);
    header.table_segments =
        same_segments ? header.filter_segments : read_segmentation(bits, channels, frame_bytes, table_rules);

    const bool same_map = bits.flag();
    header.filters.resize(read_map(bits, header.filter_segments));
    header.tables.resize(same_map ? header.filters.size() : read_map(bits, header.table_segments));
    for (size_t channel = 0; channel < channels; ++channel) {
        if (same_map) copy_numbers(header.filter_segments[channel], header.table_segments[channel]);
        header.starts_at_even_odds.push_back(bits.flag());
    }

    for (std::vector<int>& filter : header.filters)
        filter = read_values(bits, bits.take(7) + 1, filter_rules);
    for (std::vector<int>& table : header.tables) {
        const size_t length = bits.take(6) + 1;
        table = length == 1 ? std::vector{128} : read_values(bits, length, table_rules);
    }
    require(!bits.flag() && bits.bits_left() >= 0);
    return header;
} catch (const Damaged&) {
    return {};
}

}  // namespace bitrender::dst
