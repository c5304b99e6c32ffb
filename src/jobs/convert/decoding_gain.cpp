#include "jobs/convert/decoding_gain.hpp"

#include <fmt/format.h>

#include "base/math.hpp"

namespace bitrender {

std::string explain_lowered_gain(double gain) {
    const double taken = math::to_decibels(gain);
    const double usual = math::to_decibels(usual_decoding_gain);
    const int decimals = usual - taken < 0.005 ? 4 : 2;  // enough to tell the two apart
    return fmt::format(
        "the gain is {0:+.{2}f} dB, since the usual {1:+.{2}f} dB would clip; --gain sets another", taken,
        usual, decimals);
}

}  // namespace bitrender
