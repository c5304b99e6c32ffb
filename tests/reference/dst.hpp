// DST's arithmetic decoding and prediction, one bit and one tap at a time.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>

#include "io/formats/dst_header.hpp"

namespace bitrender::reference {

class DstDecoder {
public:
    /// Past the end of `code`, bits are 0.
    explicit DstDecoder(std::vector<bool> code) : code_{std::move(code)} {
        for (int i = 0; i < 12; ++i) shift_in();
    }

    /// In the layout of DSDIFF.
    std::string decode(const dst::FrameHeader& header) {
        const size_t channels = header.filter_segments.size();
        const size_t frame_bytes = header.filter_segments[0].back().end_byte;
        int reversed = 0;
        for (int bit = 0; bit < 7; ++bit) reversed = 2 * reversed + (header.filters[0][0] >> bit & 1);
        hits(1 + reversed);

        std::vector<std::vector<int>> levels(channels);
        for (std::vector<int>& past : levels) {
            for (int i = 0; i < 128; ++i) past.push_back(i % 2 == 0 ? 1 : -1);
        }
        std::string sound(frame_bytes * channels, '\0');
        for (size_t sample = 0; sample < 8 * frame_bytes; ++sample) {
            for (size_t channel = 0; channel < channels; ++channel) {
                const bool bit = next_bit(header, channel, sample, levels[channel]);
                levels[channel].push_back(bit ? 1 : -1);
                char& byte = sound[sample / 8 * channels + channel];
                byte = static_cast<char>(2 * byte + (bit ? 1 : 0));
            }
        }
        return sound;
    }

    size_t bits_read() const { return bits_read_; }

private:
    static size_t number_at(const std::vector<dst::Segment>& segments, size_t sample) {
        size_t i = 0;
        while (8 * segments[i].end_byte <= sample) ++i;
        return segments[i].number;
    }

    bool next_bit(const dst::FrameHeader& header, size_t channel, size_t sample,
                  const std::vector<int>& past) {
        const std::vector<int>& filter = header.filters[number_at(header.filter_segments[channel], sample)];
        const std::vector<int>& table = header.tables[number_at(header.table_segments[channel], sample)];
        int sum = 0;
        for (size_t tap = 0; tap < filter.size(); ++tap) sum += filter[tap] * past[past.size() - 1 - tap];
        const int prediction = static_cast<int16_t>(sum);
        const bool is_even = header.starts_at_even_odds[channel] &&
                             sample < header.filters[header.filter_segments[channel][0].number].size();
        const int odds = is_even ? 128 : table[std::min<size_t>(std::abs(prediction) / 8, table.size() - 1)];
        return hits(odds) == (prediction >= 0);
    }

    bool hits(int odds) {
        const int share = odds * (range_ >> 8 | (range_ >> 7 & 1));
        const bool is_hit = value_ < range_ - share;
        if (is_hit) {
            range_ -= share;
        } else {
            value_ -= range_ - share;
            range_ = share;
        }
        for (; range_ < 2048; range_ *= 2) shift_in();
        return is_hit;
    }

    void shift_in() {
        value_ = 2 * value_ + (bits_read_ < code_.size() && code_[bits_read_] ? 1 : 0);
        ++bits_read_;
    }

    std::vector<bool> code_;
    size_t bits_read_ = 0;
    int range_ = 4095, value_ = 0;
};

}  // namespace bitrender::reference
