// PCM samples as interleaved little-endian bytes, and as whole numbers.
#pragma once

#include <bitrender/buffer.hpp>

namespace bitrender {

/// How a file stores a PCM sample.
struct Depth {
    unsigned bits = 0;  ///< 0 for a lossy or companded code
    bool is_float = false;

    /// "8", "16", "24", "32", "f32" or "f64". Throws for anything else.
    static Depth parse(std::string_view text);
    std::string to_string() const;
    size_t bytes() const { return (bits + 7) / 8; }
    /// The whole number that stands for 1.0.
    double full_scale() const { return static_cast<double>(uint64_t{1} << (bits - 1)); }
    bool operator==(const Depth&) const = default;
};

/// The least depth that holds the samples of both. Those of a lossy code count as 24 bits beside any other.
Depth common_depth(Depth a, Depth b);

/// Replaces the contents of `block` with the whole frames. 8-bit samples are unsigned, as in WAV.
void decode_pcm(std::string_view bytes, Depth depth, Buffer& block);
/// The samples must already fit the depth.
void encode_pcm(const Buffer& block, Depth depth, std::string& bytes);
/// Interleaved, with `full_scale` for 1.0.
void interleave_integers(const Buffer& block, double full_scale, std::vector<int32_t>& integers);

}  // namespace bitrender
