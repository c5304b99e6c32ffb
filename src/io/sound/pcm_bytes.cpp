#include "io/sound/pcm_bytes.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "dsp/vector/three_bytes.hpp"

namespace bitrender {
namespace {

template <size_t Bytes>
struct IntegerCode {
    static constexpr size_t size = Bytes;
    static constexpr uint32_t flipped = Bytes == 1 ? 0x80000000 : 0;

    static double load(const char* at) {
        uint32_t word = 0;
        for (size_t i = 0; i < Bytes; ++i)
            word |= uint32_t{static_cast<unsigned char>(at[i])} << 8 * (4 - Bytes + i);
        return static_cast<int32_t>(word ^ flipped) * 0x1p-31;
    }
    static uint32_t word_of(double sample) {
        return (static_cast<uint32_t>(static_cast<int32_t>(sample * 0x1p31)) ^ flipped) >> 8 * (4 - Bytes);
    }
};

template <class Real>
struct FloatCode {
    static constexpr size_t size = sizeof(Real);

    static double load(const char* at) {
        Real value = 0;
        std::memcpy(&value, at, size);
        return value;
    }
    static Real word_of(double sample) { return static_cast<Real>(sample); }
};

template <class Task>
void with_code(Depth depth, Task task) {
    if (depth.is_float) return depth.bits == 32 ? task(FloatCode<float>{}) : task(FloatCode<double>{});
    switch (depth.bytes()) {
        case 1: return task(IntegerCode<1>{});
        case 2: return task(IntegerCode<2>{});
        case 3: return task(IntegerCode<3>{});
        default: return task(IntegerCode<4>{});
    }
}

/// Calls task(channels), with a constant for mono and stereo, so that their loops are vectorised.
template <class Task>
void with_channels(size_t channels, Task task) {
    if (channels == 1) return task(std::integral_constant<size_t, 1>{});
    if (channels == 2) return task(std::integral_constant<size_t, 2>{});
    task(channels);
}

template <class Code, class Word>
void store_words(std::span<const Word> words, char* bytes) {
    if constexpr (Code::size == 3) {
        store_three_bytes(words, bytes);
    } else {
        for (size_t i = 0; i < words.size(); ++i) std::memcpy(bytes + i * Code::size, &words[i], Code::size);
    }
}

template <class Code, class Count>
void encode_frames(const Buffer& block, Count channels, char* bytes) {
    constexpr size_t piece = 1024;
    static_assert(limits::channels <= piece);
    using Word = decltype(Code::word_of(0));
    Word words[piece];
    for (size_t first = 0; first < block.size(); first += piece / channels) {
        const size_t frames = std::min(piece / channels, block.size() - first);
        for (size_t i = 0; i < frames; ++i) {
            for (size_t channel = 0; channel < channels; ++channel)
                words[i * channels + channel] = Code::word_of(block.pcm(channel)[first + i]);
        }
        store_words<Code, Word>({words, frames * channels}, bytes + first * channels * Code::size);
    }
}

}  // namespace

Depth Depth::parse(std::string_view text) {
    for (const Depth depth : {Depth{8}, Depth{16}, Depth{24}, Depth{32}, Depth{32, true}, Depth{64, true}}) {
        if (same_name(trim(text), depth.to_string())) return depth;
    }
    fail("\"{}\" is no sample depth; choose 8, 16, 24, 32, f32 or f64", text);
}

std::string Depth::to_string() const {
    return fmt::format("{}{}", is_float ? "f" : "", bits);
}

Depth common_depth(Depth a, Depth b) {
    if (a == b) return a;
    const auto digits = [](Depth depth) {
        return depth.bits == 0 || depth == Depth{32, true} ? 24 : depth.bits;
    };
    const unsigned most = std::max(digits(a), digits(b));
    if (a.is_float || b.is_float) return {most > 24 ? 64U : 32U, true};
    return {most};
}

void decode_pcm(std::string_view bytes, Depth depth, Buffer& block) {
    const size_t stride = depth.bytes() * block.channels();
    block.resize(bytes.size() / stride);
    with_code(depth, [&](auto code) {
        for (size_t channel = 0; channel < block.channels(); ++channel) {
            size_t at = channel * code.size;
            for (double& sample : block.pcm(channel))
                sample = code.load(&bytes[std::exchange(at, at + stride)]);
        }
    });
}

void encode_pcm(const Buffer& block, Depth depth, std::string& bytes) {
    bytes.resize(block.size() * block.channels() * depth.bytes());
    with_code(depth, [&](auto code) {
        with_channels(block.channels(),
                      [&](auto channels) { encode_frames<decltype(code)>(block, channels, bytes.data()); });
    });
}

void interleave_integers(const Buffer& block, double full_scale, std::vector<int32_t>& integers) {
    const size_t channels = block.channels();
    integers.resize(block.size() * channels);
    for (size_t channel = 0; channel < channels; ++channel) {
        const std::span<const double> samples = block.pcm(channel);
        for (size_t i = 0; i < samples.size(); ++i)
            integers[i * channels + channel] = static_cast<int32_t>(samples[i] * full_scale);
    }
}

}  // namespace bitrender
