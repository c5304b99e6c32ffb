#pragma once

#include <bitrender/signal.hpp>
#include <memory>
#include <span>

#include "dsp/resample/kaiser.hpp"
#include "dsp/vector/simd.hpp"

namespace bitrender {

/// One low-pass between two rates. Output n lies at the time n / to; the input is zero before its start.
/// Copies share the coefficients.
class PolyphaseStage {
public:
    struct Spec {
        Rate from, to;
        Band band;
        double attenuation_db;

        size_t taps() const;
        /// How far the input must run ahead of the output, in seconds.
        double latency() const;
    };

    explicit PolyphaseStage(const Spec& spec);

    /// Before any input: makes the output begin `outputs` samples before time zero.
    /// Returns how many samples before time zero the input must then begin.
    size_t start_early(size_t outputs);

    /// Returns every output that the input so far determines. The span is valid until the next call.
    std::span<const double> process(std::span<const double> input);

private:
    enum class Method {
        rows,          ///< a row of coefficients for each phase
        spread,        ///< a whole factor, with the phases in vector lanes
        strands,       ///< a small factor either way, as plain convolutions
        interpolated,  ///< too many phases to store: a cubic between rows
    };

    Method choose_method() const;
    simd::Vector<double> design(const Spec& spec) const;
    size_t strand_taps() const { return simd::padded((taps_ + down_ - 1) / down_); }
    void convolve_strands(std::span<double> output);
    void interpolate(std::span<double> output) const;

    uint64_t up_, down_;
    size_t taps_;
    Method method_;
    size_t rows_per_sample_;
    std::shared_ptr<const simd::Vector<double>> coefficients_;
    std::vector<double> window_;
    simd::Vector<double> output_, strand_, sums_;
    uint64_t phase_ = 0;
};

}  // namespace bitrender
