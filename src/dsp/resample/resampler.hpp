#pragma once

#include "dsp/resample/polyphase.hpp"

namespace bitrender {

/// Linear-phase conversion between any two rates, with the filters' delay compensated.
/// One steep filter runs next to the lower rate; the others have wide transitions and few taps.
class Resampler {
public:
    struct Spec {
        Rate from, to;
        Band band;
        /// From DSD128 on the modulator is cleaner than 190 dB, and the resampler must be cleaner still.
        double attenuation_db = 210;
        /// The attenuation of the images above 300 kHz that the last stage leaves. It can be lower, since
        /// they do not alias and a modulator's noise masks them.
        double far_images_db = attenuation_db;

        /// How far the input must run ahead of the output, in seconds.
        double latency() const;
    };

    /// Flat to 20 kHz at 44.1 kHz, and in proportion elsewhere; nothing is left at half the lower rate.
    static Band widest_band(Rate from, Rate to);

    explicit Resampler(const Spec& spec);

    /// Before any input: gives what preceded it, in place of zeros. It must be as long as the latency.
    void prime(std::span<const double> history);

    /// Returns every output that the input so far determines. The span is valid until the next call.
    std::span<const double> process(std::span<const double> input);

private:
    std::vector<PolyphaseStage> stages_;
};

}  // namespace bitrender
