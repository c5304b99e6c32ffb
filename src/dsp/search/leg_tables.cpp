#include "dsp/search/leg_tables.hpp"

#include <algorithm>

#include "base/math.hpp"

namespace bitrender {
namespace {

using Leg = std::array<double, leg_samples>;

struct Response {
    Leg drives;  ///< in 256ths
    LegTables::Integrators state;
};

Response response_to(const LoopFilter& filter, const LoopState& state, const Leg& x, const Leg& y) {
    const LoopResponse<leg_samples> whole = respond(filter, state, x, y);
    Response response{};
    for (size_t i = 0; i < leg_samples; ++i) response.drives[i] = DriveTerms::one * whole.drives[i];
    std::copy_n(whole.state.begin(), highest_order, response.state.begin());
    return response;
}

}  // namespace

LegTables::LegTables(const LoopFilter& filter) : order{filter.order} {
    for (size_t from = 0; from < order; ++from) {
        LoopState impulse{};
        impulse[from] = 1;
        const Response response = response_to(filter, impulse, {}, {});
        state_of_integrator[from] = response.state;
        for (size_t to = 0; to < leg_samples; ++to)
            drive_of_integrator[to][from] = static_cast<float>(response.drives[to]);
    }
    for (size_t from = 0; from < leg_samples; ++from) {
        Leg impulse{};
        impulse[from] = 1;
        const Response response = response_to(filter, {}, impulse, {});
        state_of_input[from] = response.state;
        for (size_t to = 0; to < leg_samples; ++to)
            drive_of_input[from][to] = static_cast<float>(response.drives[to]);
    }
    drive_of_bits.of_latest_high =
        static_cast<int>(math::nearest(response_to(filter, {}, {}, {2}).drives[1]));
    for (size_t nibble = 0; nibble < leg_nibbles; ++nibble) {
        for (size_t bits = 0; bits < 16; ++bits) {
            Leg levels{};
            for (size_t i = 0; i < 4; ++i) levels[4 * nibble + i] = (bits >> i & 1) != 0 ? 1 : -1;
            const Response response = response_to(filter, {}, {}, levels);
            state_of_bits[nibble][bits] = response.state;
            for (size_t to = 0; to < leg_samples; ++to) {
                const auto term = static_cast<int64_t>(math::nearest(response.drives[to]));
                drive_of_bits.terms[to][nibble].coarse[bits] = static_cast<uint8_t>(term >> 4);
                drive_of_bits.terms[to][nibble].fine[bits] = term & 15;
            }
        }
    }
}

}  // namespace bitrender
