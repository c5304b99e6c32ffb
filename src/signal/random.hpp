// Seeded random numbers. Users' sounds depend on every constant here, so none may ever change.
#pragma once

#include <cstdint>
#include <string_view>

namespace bitrender {

/// A stream that can be read at any index, so that no result depends on block sizes or threads.
/// The generator is SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
public:
    explicit constexpr Random(uint64_t seed) : key_{mix(seed + step)} {}

    /// An independent stream for one channel, note or purpose.
    constexpr Random fork(uint64_t index) const { return Random{key_ ^ mix(~index)}; }
    constexpr Random fork(std::string_view name) const {
        Random stream = *this;
        for (const char c : name) stream = stream.fork(static_cast<unsigned char>(c));
        return stream;
    }

    constexpr uint64_t word(uint64_t index) const { return mix(key_ + index * step); }
    /// From 0 up to, but never, 1.
    constexpr double uniform(uint64_t index) const {
        return static_cast<double>(static_cast<int64_t>(word(index) >> 11)) * 0x1p-53;
    }
    /// From 0 to count - 1.
    constexpr uint64_t below(uint64_t count, uint64_t index) const {
        return static_cast<uint64_t>(uniform(index) * static_cast<double>(count));
    }
    /// From -1 to 1, most often near 0: TPDF dither.
    constexpr double triangular(uint64_t index) const {
        const uint64_t halves = word(index);
        const auto difference =
            static_cast<int64_t>(halves >> 32) - static_cast<int64_t>(halves & 0xFFFFFFFF);
        return static_cast<double>(difference) * 0x1p-32;
    }

    static constexpr uint64_t mix(uint64_t z) {
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

private:
    static constexpr uint64_t step = 0x9E3779B97F4A7C15;
    uint64_t key_;
};

}  // namespace bitrender
