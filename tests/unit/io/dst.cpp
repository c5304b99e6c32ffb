#include "reference/dst.hpp"

#include <bit>
#include <utility>

#include "base/thread_pool.hpp"
#include "io/formats/dst.hpp"
#include "io/formats/dst_frames.hpp"
#include "unit/dsp/support.hpp"

using namespace bitrender;

namespace {

constexpr size_t frame_bytes = 400;

struct Example {
    std::string frame, sound;
};

/// Any bits are a valid arithmetic code, so a frame needs no encoder: the reference says what they mean.
class FrameMaker {
public:
    FrameMaker(size_t channels, uint64_t seed) : channels_{channels}, seed_{seed} {
        put(0b10, 2);  // coded, and the tables have segments of their own
        header_.filter_segments = put_segments(128, 3);
        header_.table_segments = put_segments(4, 8);
        put(0, 1);
        header_.filters.resize(put_map(header_.filter_segments));
        header_.tables.resize(put_map(header_.table_segments));
        for (size_t channel = 0; channel < channels; ++channel) {
            header_.starts_at_even_odds.push_back(below(2) == 1);
            put(header_.starts_at_even_odds.back() ? 1 : 0, 1);
        }
        for (std::vector<int>& filter : header_.filters) filter = put_filter();
        for (std::vector<int>& table : header_.tables) table = put_table();
        put(0, 1);
    }

    /// The code starts with `first_value`, and has a 1 with a chance of `ones` in 4. It ends with the last
    /// byte that is needed.
    Example finish(size_t first_value, size_t ones) {
        const size_t start = bits_.size();
        put(first_value, 12);
        for (size_t i = 0; i < 64 * (frame_bytes * channels_ + 1); ++i) bits_.push_back(below(4) < ones);
        reference::DstDecoder decoder{{bits_.begin() + static_cast<ptrdiff_t>(start), bits_.end()}};
        Example example{.sound = decoder.decode(header_)};
        // Zeros at the end may be left out.
        example.frame = bytes_up_to(start + (ones == 0 ? 12 : decoder.bits_read()));
        return example;
    }

    std::string starting_outside_the_range() {
        put(4095, 12);
        return bytes_up_to(bits_.size());
    }

private:
    std::string bytes_up_to(size_t end) const {
        std::string bytes((end + 7) / 8, '\0');
        for (size_t i = 0; i < 8 * bytes.size(); ++i)
            bytes[i / 8] = static_cast<char>(2 * bytes[i / 8] + (i < end && bits_[i] ? 1 : 0));
        return bytes;
    }

    size_t below(size_t limit) { return Random{seed_}.below(limit, draws_++); }

    void put(size_t value, size_t width) {
        while (width-- > 0) bits_.push_back((value >> width & 1) != 0);
    }

    dst::Segmentation put_segments(size_t shortest, size_t most) {
        put(0, 1);
        dst::Segmentation all(channels_);
        bool has_unit = false;
        for (std::vector<dst::Segment>& segments : all) {
            size_t used = 0;
            for (size_t cuts = below(most); cuts > 0 && used + 2 * shortest <= frame_bytes; --cuts) {
                const size_t room = frame_bytes - shortest - used;
                const size_t length = shortest + below((room - shortest) / cuts + 1);
                put(0, 1);
                if (!std::exchange(has_unit, true)) put(1, std::bit_width(room));
                put(length, std::bit_width(room));
                segments.push_back({used += length});
            }
            put(1, 1);
            segments.push_back({frame_bytes});
        }
        return all;
    }

    size_t put_map(dst::Segmentation& all) {
        put(0, 1);
        size_t count = 0;
        for (std::vector<dst::Segment>& segments : all) {
            for (dst::Segment& segment : segments) {
                segment.number = below(std::min(count + 1, 2 * channels_));
                put(segment.number, std::bit_width(count));
                count = std::max(count, segment.number + 1);
            }
        }
        return count;
    }

    std::vector<int> put_filter() {
        std::vector<int> filter(below(2) == 0 ? 128 : 1 + below(128));
        put(filter.size() - 1, 7);
        put(0, 1);
        const size_t size = size_t{4} << below(7);
        // The lowest taps on a history of all ones or all zeros give the sums at the edge of 16 bits.
        const bool is_extreme = below(8) == 0;
        for (int& tap : filter) {
            tap = is_extreme ? -256 : static_cast<int>(below(2 * size) - size);
            put(tap, 9);
        }
        return filter;
    }

    std::vector<int> put_table() {
        std::vector<int> table(below(2) == 0 ? 64 : 1 + below(64), 128);
        put(table.size() - 1, 6);
        if (table.size() == 1) return table;
        put(0, 1);
        const size_t highest = size_t{1} << below(8);
        for (int& entry : table) {
            entry = static_cast<int>(1 + below(highest));
            put(entry - 1, 7);
        }
        return table;
    }

    size_t channels_;
    uint64_t seed_, draws_ = 0;
    dst::FrameHeader header_;
    std::vector<bool> bits_;
};

/// Among them are codes that always hit, and codes that always miss and so take the most bits.
std::vector<Example> examples(size_t count, size_t channels) {
    std::vector<Example> all;
    for (size_t i = 0; i < count; ++i) {
        FrameMaker maker{channels, 100 * channels + i};
        const size_t ones = (i + 2) % 5;
        all.push_back(maker.finish(ones == 4 ? 4094 : 97 * i, ones));
    }
    return all;
}

/// Returns the first damaged frame.
std::optional<size_t> check_sound(const std::vector<Example>& all, size_t channels, ThreadPool* threads) {
    std::vector<dst::CodedFrame> frames(all.size());
    for (size_t i = 0; i < all.size(); ++i) frames[i].bytes = all[i].frame;
    const size_t size = frame_bytes * channels;
    std::string sound(all.size() * size, '\0');
    const std::optional<size_t> damaged = dst::decode_frames(frames, channels, sound, threads);
    for (size_t i = 0; i < all.size(); ++i) {
        INFO("frame ", i, " of ", channels, " channels");
        CHECK((sound.substr(i * size, size) == all[i].sound));
    }
    return damaged;
}

}  // namespace

TEST_CASE("DST matches its reference implementation, with any filters, tables, segments and channels") {
    ThreadPool threads{2};
    for (const size_t channels : {1, 2, 3, 5, 6}) {
        const std::vector<Example> all = examples(channels <= 2 ? 35 : 5, channels);
        on_every_target([&] { CHECK(!check_sound(all, channels, channels == 2 ? &threads : nullptr)); });
    }
}

TEST_CASE("a damaged or uncoded DST frame leaves the frames beside it alone") {
    std::vector<Example> all = examples(12, 2);
    all[1].frame = '\0' + all[1].sound;
    all[2].frame += '\0';
    all[4].frame.resize(3);
    all[5].frame.clear();
    all[7].frame = '\0' + all[7].sound.substr(1);
    all[9].frame = FrameMaker{2, 1}.starting_outside_the_range();
    for (const size_t i : {2, 4, 5, 7, 9}) all[i].sound.assign(2 * frame_bytes, 0x69);
    on_every_target([&] { CHECK(check_sound(all, 2, nullptr) == 2); });
}
