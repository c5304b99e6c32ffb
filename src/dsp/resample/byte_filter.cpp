#include "dsp/resample/byte_filter.hpp"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/resample/byte_filter.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/each_vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Successive rows overlap at a shift of one output, which no vector unit adds cheaply. But the rows of
/// groups that lie a whole vector apart line up, so each such strand is summed on its own, and the strands
/// are then added with shifted loads. Which strand a group falls in depends on the target and on where the
/// call starts, so the table holds whole multiples of 2^-50: all sums are exact, and their order cannot
/// matter.
template <size_t GroupBytes>
HWY_INLINE void sum_strand(const double* rows, const uint8_t* bytes, size_t groups, double* strand) {
    constexpr size_t parts = ByteFilter::reach / vector_lanes;
    const Reals reals;
    RealVector carried[parts];
    for (RealVector& part : carried) part = hn::Zero(reals);
    for (size_t at = 0; at < groups; at += vector_lanes) {
        const uint8_t* group = bytes + at * GroupBytes;
        HWY_UNROLL(16)
        for (size_t part = 0; part < parts; ++part) {
            const auto row = [&](size_t place) HWY_ATTR {
                const double* table = rows + 256 * place * ByteFilter::reach + part * vector_lanes;
                return hn::Load(reals, table + group[place] * ByteFilter::reach);
            };
            RealVector sum = row(0);
            for (size_t place = 1; place < GroupBytes; ++place) sum = sum + row(place);
            carried[part] = part + 1 < parts ? sum + carried[part + 1] : sum;
        }
        hn::Store(carried[0], reals, strand + at);
    }
}

template <size_t GroupBytes>
HWY_INLINE void add_rows(const double* rows, const uint8_t* bytes, double* output, size_t count) {
    constexpr size_t reach = ByteFilter::reach;
    constexpr size_t piece = 256;
    alignas(64) double strands[vector_lanes][piece + reach];
    for (size_t first = 0; first < count; first += piece) {
        const size_t outputs = std::min(piece, count - first);
        for (size_t strand = 0; strand < vector_lanes; ++strand) {
            sum_strand<GroupBytes>(rows, bytes + (first + strand) * GroupBytes, outputs + reach - 1 - strand,
                                   strands[strand]);
        }
        for_each_vector(outputs, [&](auto reals, size_t at) HWY_ATTR {
            auto sum = hn::LoadU(reals, &strands[0][at + reach - 1]);
            for (size_t strand = 1; strand < vector_lanes; ++strand)
                sum = sum + hn::LoadU(reals, &strands[strand][at + reach - 1 - strand]);
            hn::StoreU(sum, reals, output + first + at);
        });
    }
}

void filter_bytes(const double* rows, size_t group_bytes, const uint8_t* bytes, double* output,
                  size_t count) {
    if (group_bytes == 1) return add_rows<1>(rows, bytes, output, count);
    if (group_bytes == 2) return add_rows<2>(rows, bytes, output, count);
    add_rows<4>(rows, bytes, output, count);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "base/math.hpp"

namespace bitrender {

HWY_EXPORT(filter_bytes);

ByteFilter::ByteFilter(size_t bytes_per_output, double stop)
    : bytes_per_output_{bytes_per_output},
      weights_(8 * bytes_per_output * reach),
      rows_(bytes_per_output * 256 * reach) {
    constexpr double attenuation_db = 172;  // the most that `reach` and `transition` allow
    const size_t group_bits = 8 * bytes_per_output;
    const KaiserLowPass response{
        {stop - transition / static_cast<double>(group_bits), stop}, attenuation_db, weights_.size()};
    for (size_t i = 0; i < weights_.size(); ++i) {
        weights_[i] = response(static_cast<double>(i) - static_cast<double>(weights_.size()) / 2);
    }
    const double gain = std::accumulate(weights_.begin(), weights_.end(), 0.0);
    for (double& weight : weights_) weight = math::nearest(weight / gain * 0x1p50) * 0x1p-50;

    for (size_t row = 0; row < 256 * bytes_per_output; ++row) {
        for (size_t output = 0; output < reach; ++output) {
            const double* weight = &weights_[(reach - 1 - output) * group_bits + 8 * (row / 256)];
            for (size_t bit = 0; bit < 8; ++bit)
                rows_[row * reach + output] += (row >> bit & 1) != 0 ? weight[bit] : -weight[bit];
        }
    }
}

void ByteFilter::run(const uint8_t* bytes, std::span<double> output) const {
    HWY_DYNAMIC_DISPATCH(filter_bytes)(rows_.data(), bytes_per_output_, bytes, output.data(), output.size());
}

}  // namespace bitrender
#endif
