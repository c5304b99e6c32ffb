#include "dsp/bits/chance.hpp"

#include "base/math.hpp"

namespace bitrender {
namespace {

/// Below this, one logarithm per high bit is cheaper than eight draws per word.
constexpr double sparse = 1.0 / 128;

}  // namespace

void ChanceBits::draw(Control<double> chance, size_t group, size_t count, BitSpan bits) {
    if (chance.moves()) {
        generate_bits(bits, count, [&](size_t i) {
            return random_.uniform(position_ + i) < chance[group == 1 ? i : i / group];
        });
    } else if (chance[0] < sparse) {
        skip_ahead(chance[0], count, bits);
    } else {
        for (size_t done = 0, run = 0; done < count; done += run) {
            const Position at = position_ + done;
            run = std::min<size_t>(count - done, 64 - at % 64);
            write_bits(bits, done, run, draw_word(chance[0], at / 64) >> at % 64);
        }
    }
    position_ += count;
}

/// The gaps between high bits have a geometric distribution.
void ChanceBits::skip_ahead(double chance, size_t count, BitSpan bits) {
    std::fill_n(bits.begin(), words_for(count), 0);
    if (chance <= 0) return;
    const double log_of_miss = chance < 1e-8 ? -chance : math::log(1 - chance);
    const auto gap = [&] {
        return static_cast<Position>(
            std::min(math::log(1 - random_.uniform(gaps_drawn_++)) / log_of_miss, 0x1p62));
    };
    if (gaps_drawn_ == 0) next_high_ = gap();
    for (; next_high_ < position_ + count; next_high_ += 1 + gap())
        write_bits(bits, next_high_ - position_, 1, 1);
}

/// Compares 64 random fractions with the chance, one binary digit at a time, until all are decided.
uint64_t ChanceBits::draw_word(double chance, uint64_t index) const {
    if (chance >= 1) return ones(64);
    uint64_t below = 0;
    uint64_t undecided = ones(64);
    uint64_t draw = 64 * index;
    for (auto digits = static_cast<uint64_t>(chance * 0x1p64); digits != 0 && undecided != 0; digits <<= 1) {
        const uint64_t differ = random_.word(draw++) & undecided;
        below |= differ & -(digits >> 63);
        undecided ^= differ;
    }
    return below;
}

}  // namespace bitrender
