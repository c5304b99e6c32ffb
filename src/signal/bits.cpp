#include "signal/bits.hpp"

namespace bitrender {

void copy_bits(BitSpan to, size_t to_at, ConstBitSpan from, size_t from_at, size_t count) {
    const auto copy_run = [&](size_t run) {
        if (run > 0) write_bits(to, to_at, run, read_bits(from, from_at, run));
        to_at += run;
        from_at += run;
        count -= run;
    };
    copy_run(std::min(count, (64 - to_at % 64) % 64));

    const size_t whole = count / 64;
    const size_t shift = from_at % 64;
    const uint64_t* source = from.data() + from_at / 64;
    uint64_t* target = to.data() + to_at / 64;
    if (shift == 0) {
        std::copy_n(source, whole, target);
    } else {
        for (size_t i = 0; i < whole; ++i) target[i] = source[i] >> shift | source[i + 1] << (64 - shift);
    }
    to_at += 64 * whole;
    from_at += 64 * whole;
    copy_run(count % 64);
}

void bits_to_levels(ConstBitSpan bits, std::span<double> levels, double low) {
    const double level[] = {low, 1};
    for (size_t i = 0; i < levels.size(); ++i) levels[i] = level[bits[i / 64] >> (i % 64) & 1];
}

}  // namespace bitrender
