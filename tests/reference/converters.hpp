// Reference implementations of the vector kernels in the encoder and the decoder.
#pragma once

#include <algorithm>

#include "dsp/resample/byte_filter.hpp"
#include "dsp/resample/polyphase.hpp"
#include "dsp/search/beam_search_word.hpp"
#include "signal/bits.hpp"

namespace bitrender::reference {

/// Output `n` of a resampler, as a sum over the filter's continuous response.
inline double resample(std::span<const double> input, const PolyphaseStage::Spec& spec, size_t n) {
    const auto from = static_cast<double>(spec.from);
    const KaiserLowPass response{
        {spec.band.pass / from, spec.band.stop / from}, spec.attenuation_db, spec.taps()};
    const double time = static_cast<double>(n * spec.from) / static_cast<double>(spec.to);
    double sum = 0;
    for (size_t i = 0; i < input.size(); ++i) sum += input[i] * response(static_cast<double>(i) - time);
    return sum;
}

inline double filter_bits(const ByteFilter& filter, ConstBitSpan bits, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < filter.weights().size(); ++i)
        sum += filter.weights()[i] * (get_bit(bits, 8 * filter.bytes_per_output() * n + i) ? 1 : -1);
    return sum;
}

inline LoopOutcome modulate(const LoopFilter& filter, const double* input, const LoopState& start) {
    LoopOutcome outcome{{}, start};
    generate_bits(outcome.bits, loop_block, [&](size_t i) {
        const bool is_high = filter.drive(outcome.state, input[i]) >= 0;
        filter.advance(outcome.state, input[i] - (is_high ? 1 : -1));
        return is_high;
    });
    return outcome;
}

struct Path {
    LoopState state{};
    double cost = 0;
    uint64_t bits = 0;
};

/// The cheapest 64 bits that a beam of so many candidates finds.
inline Path search(const LoopFilter& filter, const double* input, const LoopState& start, size_t candidates) {
    std::vector<Path> beam{{start}};
    for (size_t i = 0; i < 64; ++i) {
        std::vector<Path> children;
        for (const Path& parent : beam) {
            for (const uint64_t bit : {0, 1}) {
                const double level = bit == 1 ? 1 : -1;
                const double error = level - filter.drive(parent.state, input[i]);
                Path& child = children.emplace_back(
                    Path{parent.state, parent.cost + error * error, parent.bits | bit << i});
                filter.advance(child.state, input[i] - level);
            }
        }
        std::ranges::sort(children, {}, &Path::cost);
        children.resize(std::min(children.size(), candidates));
        beam = children;
    }
    return beam[0];
}

}  // namespace bitrender::reference
