// The settings of the modulator, and those that each quality is tuned to.
#pragma once

#include <bitrender/signal.hpp>
#include <vector>

#include <limits>
#include "dsp/encode/quality.hpp"
#include "dsp/search/quick_search.hpp"

namespace bitrender {

enum class Method {
    classic,  ///< its bits never change, since golden files depend on them
    fast,  ///< the quick search, gentler filters for loud passages, and where the rate allows it a spline as
           ///< input
};

/// What a block of the modulator's input holds.
enum class LoopInput {
    samples,  ///< one for each bit
    knots,    ///< those of a spline
};

struct NoiseShaping {
    size_t order;
    double band;        ///< in hertz
    double gain;        ///< out-of-band gain: that of the noise transfer function at half the rate
    size_t candidates;  ///< how many bit sequences the look-ahead keeps; 1 means no look-ahead
    Method method = Method::classic;
    LoopInput input = LoopInput::samples;
    BitRule rule = BitRule::none;
    /// Input above this level takes the second filter from the start: the first would barely hold, and make
    /// more noise.
    double gentle_above = std::numeric_limits<double>::infinity();

    /// The tuned settings for making `bit_rate` from PCM at `pcm_rate`.
    static NoiseShaping tuned(Quality quality, Method method, Rate pcm_rate, Rate bit_rate);

    /// The level above which the input is turned down.
    double ceiling() const;
    /// The filter itself, and for the fast method ever gentler ones, which differ from it only in their
    /// weights.
    std::vector<LoopFilter> filters(Rate rate) const;
};

}  // namespace bitrender
