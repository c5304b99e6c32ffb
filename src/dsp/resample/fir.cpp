#include "dsp/resample/fir.hpp"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/resample/fir.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

/// Outputs computed side by side: enough separate sums to keep the adders busy, few enough for the registers.
constexpr size_t abreast = Vec8::parts <= 2 ? 4 : 2;

template <size_t Count>
HWY_INLINE void dot_products(const double* const* windows, const double* const* rows, size_t taps,
                             double* output) {
    Vec8 sums[Count];
    for (Vec8& sum : sums) sum = Vec8::all(0);
    for (size_t tap = 0; tap < taps; tap += simd::lanes) {
        for (size_t i = 0; i < Count; ++i) {
            sums[i] = sums[i] + Vec8::load(windows[i] + tap) * Vec8::load(rows[i] + tap);
        }
    }
    for (size_t i = 0; i < Count; ++i) output[i] = sums[i].sum();
}

void polyphase(const double* input, const double* rows, size_t taps, PhaseWalk walk, double* output,
               size_t count) {
    const uint64_t whole_step = walk.down / walk.up;
    const uint64_t part_step = walk.down % walk.up;
    size_t start = 0;
    const double* windows[abreast];
    const double* phases[abreast];
    const auto aim = [&](size_t slot) {
        windows[slot] = input + start;
        phases[slot] = rows + walk.phase * taps;
        walk.phase += part_step;
        const bool carry = walk.phase >= walk.up;
        walk.phase -= carry ? walk.up : 0;
        start += whole_step + (carry ? 1 : 0);
    };
    size_t done = 0;
    for (; done + abreast <= count; done += abreast) {
        for (size_t slot = 0; slot < abreast; ++slot) aim(slot);
        dot_products<abreast>(windows, phases, taps, output + done);
    }
    for (; done < count; ++done) {
        aim(0);
        dot_products<1>(windows, phases, taps, output + done);
    }
}

/// Neighbouring outputs that are computed from one window.
constexpr size_t neighbours = 4;

/// The rows of neighbouring outputs, each moved to where its taps lie in the first one's window, and padded
/// with zeros. That only rotates the eight lanes of a sum, which Vec8::sum() adds up to the same bits.
struct SharedRows {
    const double* rows;
    size_t width;
};

/// Applies the rows to `Periods` windows, which lie `apart.down` inputs and `apart.up` outputs apart.
template <size_t Periods>
HWY_INLINE void apply_rows(SharedRows shared, const double* window, PhaseWalk apart, double* output) {
    const Reals reals;
    alignas(64) double lanes[Periods][neighbours][simd::lanes];
    for (size_t lane = 0; lane < simd::lanes; lane += vector_lanes) {
        RealVector sums[Periods][neighbours];
        for (auto& period : sums) {
            for (RealVector& sum : period) sum = hn::Zero(reals);
        }
        HWY_UNROLL(2)
        for (size_t tap = lane; tap < shared.width; tap += simd::lanes) {
            // The rows are aligned, but if it is told so, GCC loads them again for each use.
            RealVector weights[neighbours];
            for (size_t n = 0; n < neighbours; ++n)
                weights[n] = hn::LoadU(reals, shared.rows + n * shared.width + tap);
            for (size_t p = 0; p < Periods; ++p) {
                const RealVector samples = hn::LoadU(reals, window + p * apart.down + tap);
                for (size_t n = 0; n < neighbours; ++n) sums[p][n] = sums[p][n] + samples * weights[n];
            }
        }
        for (size_t p = 0; p < Periods; ++p) {
            for (size_t n = 0; n < neighbours; ++n) hn::Store(sums[p][n], reals, lanes[p][n] + lane);
        }
    }
    for (size_t p = 0; p < Periods; ++p) {
        for (size_t n = 0; n < neighbours; ++n) output[p * apart.up + n] = Vec8::load(lanes[p][n]).sum();
    }
}

/// The phases repeat after a period. Taking a few of them through all periods keeps their rows in the
/// first-level cache, and lets each load serve several sums. What is left over goes through polyphase().
void polyphase_by_periods(const double* input, const double* rows, size_t taps, PhaseWalk walk,
                          double* output, size_t count) {
    constexpr size_t fewest_periods = 4;  // to pay for copying the rows
    if (count < fewest_periods * walk.up + neighbours)
        return polyphase(input, rows, taps, walk, output, count);
    const size_t repeats = neighbours / std::gcd(walk.up, neighbours);
    const PhaseWalk period{.up = repeats * walk.up, .down = repeats * walk.down};
    const auto start_of = [&](size_t index) { return (walk.phase + index * walk.down) / walk.up; };
    const size_t width = simd::padded(taps + (neighbours - 1) * walk.down / walk.up + 1);
    // The padding of the last period must not reach past the last window.
    const size_t inputs = start_of(count - 1) + taps;
    const size_t periods = std::min(count / period.up, (inputs - std::min(inputs, width)) / period.down);

    simd::Vector<double> moved(neighbours * width);
    for (size_t first = 0; first < period.up && periods > 0; first += neighbours) {
        std::ranges::fill(moved, 0);
        for (size_t n = 0; n < neighbours; ++n) {
            const double* row = rows + (walk.phase + (first + n) * walk.down) % walk.up * taps;
            std::copy_n(row, taps, &moved[n * width + start_of(first + n) - start_of(first)]);
        }
        const SharedRows shared{moved.data(), width};
        const double* window = input + start_of(first);
        size_t p = 0;
        for (; p + 2 <= periods; p += 2)
            apply_rows<2>(shared, window + p * period.down, period, output + first + p * period.up);
        if (p < periods)
            apply_rows<1>(shared, window + p * period.down, period, output + first + p * period.up);
    }
    const size_t done = periods * period.up;
    polyphase(input + periods * period.down, rows, taps, walk, output + done, count - done);
}

/// Taps eight apart read the vectors of outputs eight apart, so each load serves every sum in turn.
void add_convolution(const double* input, const double* coefficients, size_t taps, double* output,
                     size_t count) {
    constexpr size_t depth = vector_lanes == 8 ? 12 : 6;  // twice this many vectors fit the registers
    static_assert(fir_stride % (8 * depth) == 0);
    const Reals reals;
    for (size_t first = 0; first < count; first += 8 * depth) {
        for (size_t at = first; at < first + 8; at += vector_lanes) {
            RealVector sums[depth];
            RealVector window[depth];
            for (size_t k = 0; k < depth; ++k) sums[k] = hn::LoadU(reals, output + at + 8 * k);
            for (size_t start = 0; start < 8; ++start) {
                for (size_t k = 1; k < depth; ++k)
                    window[k] = hn::LoadU(reals, input + at + start + 8 * (k - 1));
                HWY_UNROLL(2)
                for (size_t tap = start; tap < taps; tap += 8) {
                    const RealVector coefficient = hn::Set(reals, coefficients[tap]);
                    for (size_t k = 1; k < depth; ++k) window[k - 1] = window[k];
                    window[depth - 1] = hn::LoadU(reals, input + at + tap + 8 * (depth - 1));
                    for (size_t k = 0; k < depth; ++k) sums[k] = sums[k] + window[k] * coefficient;
                }
            }
            for (size_t k = 0; k < depth; ++k) hn::StoreU(sums[k], reals, output + at + 8 * k);
        }
    }
}

template <size_t Count>
HWY_INLINE void spread_windows(const double* input, const double* columns, size_t taps, size_t factor,
                               double* output) {
    for (size_t phase = 0; phase < factor; phase += simd::lanes) {
        Vec8 sums[Count];
        for (Vec8& sum : sums) sum = Vec8::all(0);
        for (size_t tap = 0; tap < taps; ++tap) {
            const Vec8 column = Vec8::load(columns + tap * factor + phase);
            for (size_t i = 0; i < Count; ++i) sums[i] = sums[i] + Vec8::all(input[i + tap]) * column;
        }
        for (size_t i = 0; i < Count; ++i) sums[i].store(output + i * factor + phase);
    }
}

void spread(const double* input, const double* columns, size_t taps, size_t factor, double* output,
            size_t windows) {
    size_t done = 0;
    constexpr size_t side_by_side = Vec8::parts == 1 ? 8 : abreast;
    for (; done + side_by_side <= windows; done += side_by_side) {
        spread_windows<side_by_side>(input + done, columns, taps, factor, output + done * factor);
    }
    for (; done < windows; ++done)
        spread_windows<1>(input + done, columns, taps, factor, output + done * factor);
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(polyphase_by_periods);
HWY_EXPORT(add_convolution);
HWY_EXPORT(spread);

void fir_add(const double* input, const double* coefficients, size_t taps, std::span<double> sums) {
    HWY_DYNAMIC_DISPATCH(add_convolution)(input, coefficients, taps, sums.data(), sums.size());
}

void fir_polyphase(const double* input, const double* rows, size_t taps, PhaseWalk walk,
                   std::span<double> output) {
    HWY_DYNAMIC_DISPATCH(polyphase_by_periods)(input, rows, taps, walk, output.data(), output.size());
}

void fir_spread(const double* input, const double* columns, size_t taps, size_t factor,
                std::span<double> output) {
    HWY_DYNAMIC_DISPATCH(spread)(input, columns, taps, factor, output.data(), output.size() / factor);
}

}  // namespace bitrender
#endif
