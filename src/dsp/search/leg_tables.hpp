#pragma once

#include "dsp/loop/loop_filter.hpp"
#include "dsp/search/leg_search.hpp"

namespace bitrender {

/// A loop filter unrolled over one leg of the quick search.
struct alignas(64) LegTables {
    using Integrators = std::array<double, highest_order>;

    explicit LegTables(const LoopFilter& filter);

    /// What an integrator, an input sample and four bits add to the state at the end of the leg.
    Integrators state_of_integrator[highest_order]{};
    Integrators state_of_input[leg_samples]{};
    Integrators state_of_bits[leg_nibbles][16]{};

    /// What they add to the drive at each sample of the leg, in 256ths.
    float drive_of_integrator[leg_samples][highest_order]{};
    float drive_of_input[leg_samples][leg_samples]{};  ///< by the input's sample first
    BitDrives drive_of_bits{};

    size_t order;
};

}  // namespace bitrender
