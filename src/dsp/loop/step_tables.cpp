#include "dsp/loop/step_tables.hpp"

#include <bit>

#include "base/math.hpp"

namespace bitrender {
namespace {

using Step = std::array<double, StepTables::step>;

Step levels_of(size_t byte) {
    Step levels{};
    for (size_t i = 0; i < levels.size(); ++i) levels[i] = (byte >> i & 1) != 0 ? 1 : -1;
    return levels;
}

uint64_t to_fixed(double value) {
    return static_cast<uint64_t>(static_cast<int64_t>(math::nearest(value * StepTables::fixed_one)));
}

}  // namespace

StepTables::StepTables(const LoopFilter& filter) : order{filter.order} {
    for (size_t from = 0; from < step; ++from) {
        Step impulse{};
        impulse[from] = 1;
        const LoopResponse<step> response = respond<step>(filter, {}, impulse, {});
        for (size_t to = 0; to < step; ++to) input_to_drive[from][to] = response.drives[to];
        for (size_t to = 0; to < order; ++to) input_to_state[to / 8][from][to % 8] = response.state[to];
    }
    for (size_t from = 0; from < order; ++from) {
        LoopState impulse{};
        impulse[from] = 1;
        const LoopResponse<step> response = respond<step>(filter, impulse, {}, {});
        for (size_t to = 0; to < step; ++to) state_to_drive[from][to] = response.drives[to];
        for (size_t to = 0; to < order; ++to) state_to_state[to / 8][from][to % 8] = response.state[to];
    }
    for (size_t byte = 0; byte <= no_byte; ++byte) {
        const LoopState state =
            byte == no_byte ? LoopState{} : respond<step>(filter, {}, {}, levels_of(byte)).state;
        for (size_t to = 0; to < order; ++to) byte_to_state[to / 8][byte][to % 8] = state[to];
        const LoopState later = respond<step>(filter, state, {}, {}).state;
        for (size_t to = 0; to < order; ++to) byte_to_later_state[to / 8][byte][to % 8] = later[to];
        const Step drives = respond<step>(filter, state, {}, levels_of(0xFF)).drives;
        for (size_t to = 0; to < step; ++to) {
            byte_to_drive[byte][to] = to_fixed(drives[to]) - std::bit_cast<uint64_t>(fixed_bias);
        }
    }
    for (size_t lag = 1; lag < step; ++lag) low_bit_to_drive[lag] = to_fixed(2 * input_to_drive[0][lag]);
    for (size_t half = 0; half < 16; ++half) {
        for (size_t bit = 0; bit < 4; ++bit) {
            if ((half >> bit & 1) != 0) continue;
            for (size_t to = 0; to < 4; ++to) half_byte_to_drive[half][to] += low_bit_to_drive[4 + to - bit];
        }
    }
}

}  // namespace bitrender
