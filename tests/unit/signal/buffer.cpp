#include <algorithm>
#include <bitrender/buffer.hpp>

#include "signal/queue.hpp"
#include "unit/cases.hpp"

using namespace bitrender;

namespace {

constexpr Kind sample_kinds[] = {Kind::pcm, Kind::bits, Kind::word};

SignalFormat stereo(Kind kind) {
    return {.kind = kind, .rate = 1000, .channels = 2};
}

/// One channel, with one digit to each sample.
std::string digits(const Buffer& buffer, size_t channel) {
    std::string text;
    for (size_t i = 0; i < buffer.size(); ++i) {
        if (buffer.kind() == Kind::pcm) text += std::to_string(static_cast<int>(buffer.pcm(channel)[i]));
        if (buffer.kind() == Kind::word) text += std::to_string(buffer.words(channel)[i]);
        if (buffer.kind() == Kind::bits) text += std::to_string(buffer.words(channel)[i / 64] >> i % 64 & 1);
    }
    return text;
}

/// An irregular run of zeros and ones, which differs between the channels.
Buffer pattern(Kind kind, size_t count) {
    Buffer buffer{stereo(kind)};
    buffer.resize(count);
    for (size_t channel = 0; channel < 2; ++channel) {
        for (size_t i = 0; i < count; ++i) {
            const uint64_t bit = (i * i + channel * i) % 1009 % 2;
            if (kind == Kind::pcm) buffer.pcm(channel)[i] = static_cast<double>(bit);
            if (kind == Kind::word) buffer.words(channel)[i] = bit;
            if (kind == Kind::bits) buffer.words(channel)[i / 64] |= bit << i % 64;
        }
    }
    return buffer;
}

/// Ten ticks, with frames at 0, 4 and 8 that each hold their tick.
Buffer three_frames() {
    Buffer buffer{{.kind = Kind::frames, .rate = 1000, .frames = {.cells = 2}}};
    buffer.resize(10);
    for (const size_t tick : {0, 4, 8}) buffer.add_frame(tick, 4)[1] = static_cast<double>(tick);
    return buffer;
}

}  // namespace

TEST_CASE("buffers: a slice is appended whole, at any alignment") {
    for (const Kind kind : sample_kinds) {
        const Buffer source = pattern(kind, 300);
        for (const size_t held : {0, 1, 63, 64, 65}) {
            for (const size_t first : {0, 5, 64, 127}) {
                Buffer buffer = pattern(kind, held);
                const std::string expected = digits(buffer, 1) + digits(source, 1).substr(first, 130);
                buffer.append(source, first, 130);
                CHECK_EQ(digits(buffer, 1), expected);
            }
        }
    }
}

TEST_CASE("buffers: what was cut off does not come back on growing") {
    for (const Kind kind : sample_kinds) {
        Buffer buffer = pattern(kind, 200);
        const std::string kept = digits(buffer, 0).substr(0, 70);
        buffer.resize(70);
        buffer.resize(200);
        CHECK_EQ(digits(buffer, 0), kept + std::string(130, '0'));
    }
}

TEST_CASE("buffers: silence in bits is DSD's idle pattern 0x69, in phase with the stream") {
    Buffer buffer{stereo(Kind::bits)};
    for (const size_t count : {3, 70, 1, 86}) buffer.append_silence(count, buffer.size());
    std::string expected;
    while (expected.size() < 160) expected += "01101001";
    CHECK_EQ(digits(buffer, 0), expected);
    CHECK_EQ(digits(buffer, 1), expected);
}

TEST_CASE("buffers: every channel of a mono buffer is its only one") {
    Buffer buffer{{.kind = Kind::pcm, .rate = 1000}};
    buffer.resize(2);
    buffer.pcm(0)[1] = 7;
    CHECK_EQ(digits(buffer, 5), "07");
}

TEST_CASE("buffers: frames move with their slice, and go when it is cut") {
    Buffer buffer = three_frames();
    buffer.append(three_frames(), 3, 5);
    CHECK_EQ(buffer.size(), 15);
    REQUIRE_EQ(buffer.frame_count(), 4);
    CHECK_EQ(buffer.frame(3).tick, 11);
    CHECK_EQ(buffer.frame(3).values[1], 4);
    buffer.resize(8);
    CHECK_EQ(buffer.frame_count(), 2);
}

TEST_CASE("queues: samples leave in the order they came, after the leading zeros") {
    for (const Kind kind : sample_kinds) {
        for (const size_t zeros : {0, 5, 200}) {
            Queue queue{stereo(kind), zeros};
            std::string waiting(zeros, '0');
            Buffer out{stereo(kind)};
            for (size_t turn = 0; turn < 40; ++turn) {
                Buffer in = pattern(kind, turn * 37 % 150);
                waiting += digits(in, 1);
                if (turn % 3 == 0) {
                    queue.push(in);
                } else {
                    queue.push_and_clear(in);
                    CHECK_UNARY(in.empty());
                }
                const size_t count = std::min(waiting.size(), turn * 53 % 190);
                queue.pop(count, out);
                CHECK_EQ(digits(out, 1), waiting.substr(0, count));
                waiting.erase(0, count);
                CHECK_EQ(queue.size(), waiting.size());
            }
        }
    }
}

TEST_CASE("queues: a block that leaves at the size it came in is not copied") {
    Queue queue{stereo(Kind::pcm)};
    Buffer block = pattern(Kind::pcm, 100);
    const double* storage = block.pcm(0).data();
    queue.push_and_clear(block);
    Buffer out{stereo(Kind::pcm)};
    queue.pop(100, out);
    CHECK_EQ(out.pcm(0).data(), storage);
}

TEST_CASE("queues: leading zeros delay frames") {
    const SignalFormat format{.kind = Kind::frames, .rate = 1000, .frames = {.cells = 2}};
    Queue queue{format, 3};
    queue.push(three_frames());
    Buffer out{format};
    queue.pop(7, out);
    REQUIRE_EQ(out.frame_count(), 1);
    CHECK_EQ(out.frame(0).tick, 3);
    queue.pop(6, out);
    REQUIRE_EQ(out.frame_count(), 2);
    CHECK_EQ(out.frame(1).tick, 4);
    CHECK_EQ(out.frame(1).values[1], 8);
}
