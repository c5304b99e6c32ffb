#include "dsp/loop/spline_tables.hpp"

#include <algorithm>

#include "base/math.hpp"

namespace bitrender {
namespace {

constexpr size_t step = SplineTables::step;

/// Four drives in one word. A negative one borrows from the one above it, which is an error of a 1024th.
uint64_t packed(const double* drives) {
    uint64_t word = 0;
    for (size_t i = 0; i < 4; ++i)
        word = (word << 16) + static_cast<int64_t>(math::nearest(SplineTables::unit_drive * drives[i]));
    return word;
}

/// Puts the drives where they will form four such words in memory.
void fill_rows(const LoopResponse<step>& response, float* drives, double* state) {
    for (size_t sample = 0; sample < step; ++sample) {
        const size_t half = sample ^ 3;
        drives[half % 2 * 8 + half / 2] =
            static_cast<float>(SplineTables::unit_drive * response.drives[sample]);
    }
    std::copy_n(response.state.begin(), 8, state);
}

template <size_t Samples>
std::array<double, Samples> levels_of(size_t bits, size_t count, size_t first) {
    std::array<double, Samples> levels{};
    for (size_t i = 0; i < count; ++i) levels[first + i] = (bits >> (count - 1 - i) & 1) != 0 ? 1 : -1;
    return levels;
}

}  // namespace

SplineTables::SplineTables(const LoopFilter& filter) {
    for (size_t from = 0; from < filter.order; ++from) {
        LoopState impulse{};
        impulse[from] = 1;
        fill_rows(respond<step>(filter, impulse, {}, {}), state_to_drive[from], state_to_state[from]);
    }
    for (size_t from = 0; from < knots; ++from) {
        std::array<double, spline::knots_per_block> impulse{};
        impulse[from] = 1;
        std::array<double, loop_block> block{};
        spline::evaluate(impulse.data(), block.data());
        std::array<double, step> samples{};
        std::copy_n(block.begin(), step, samples.begin());
        fill_rows(respond<step>(filter, {}, samples, {}), knot_to_drive[from], knot_to_state[from]);
    }
    for (size_t place = 0; place < step / 4; ++place) {
        for (size_t bits = 0; bits < 16; ++bits) {
            const LoopState own = respond<step>(filter, {}, {}, levels_of<step>(bits, 4, 4 * place)).state;
            std::copy_n(own.begin(), 8, bits_to_state[place][bits]);
            std::copy_n(respond<step>(filter, own, {}, {}).state.begin(), 8,
                        bits_to_later_state[place][bits]);
        }
    }

    const std::array<double, 8> all_high = respond<8>(filter, {}, {}, levels_of<8>(0xFF, 8, 0)).drives;
    for (size_t half = 0; half < 2; ++half) no_byte.after[0][half] = packed(&all_high[4 * half]);
    for (size_t byte = 0; byte < 256; ++byte) {
        const std::array<double, 32> drives = respond<32>(filter, {}, {}, levels_of<32>(byte, 8, 0)).drives;
        for (size_t later = 0; later < 3; ++later) {
            for (size_t half = 0; half < 2; ++half)
                byte_to_drives[byte].after[later][half] =
                    packed(&drives[8 * (later + 1) + 4 * half]) + no_byte.after[later][half];
        }
    }
    const std::array<double, 8> of_low = respond<8>(filter, {}, {}, {-2}).drives;
    low_to_next = packed(&of_low[1]);
    for (size_t bit = 0; bit < 4; ++bit) low_to_last_four[bit] = packed(&of_low[4 - bit]);
}

}  // namespace bitrender
