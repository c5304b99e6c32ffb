#pragma once

#include <algorithm>

namespace bitrender {

/// The BitDSP library's lp1bit and hp1bit: a first-order filter made of integrators and modulators.
class OneBitFilter {
public:
    struct Settings {
        double limit;  ///< the level at which every integrator clips
        double gain;   ///< the modulators' feedback gain
        double coef;
    };

    bool low_pass(double x, const Settings& settings) {
        integral_ = std::clamp(integral_ + settings.coef * (x - low_.last), -settings.limit, settings.limit);
        return low_(integral_, settings);
    }

    bool high_pass(double x, const Settings& settings) {
        return high_(x - (low_pass(x, settings) ? 1 : -1), settings);
    }

private:
    struct ClippedModulator {
        double sum = 0;
        double last = 0;

        bool operator()(double x, const Settings& settings) {
            sum = std::clamp(sum + (x - settings.gain * last), -settings.limit, settings.limit);
            last = sum >= 0 ? 1 : -1;
            return sum >= 0;
        }
    };

    double integral_ = 0;
    ClippedModulator low_, high_;
};

}  // namespace bitrender
