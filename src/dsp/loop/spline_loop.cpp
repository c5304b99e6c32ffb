#include "dsp/loop/spline_loop.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/loop/spline_loop.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/rounded_floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

constexpr size_t steps = loop_block / SplineTables::step;
constexpr size_t knots_per_step = SplineTables::step / spline::bits_per_knot;
/// A drive this large, on top of a word, is an error of 1.75: the loop is running away.
constexpr uint64_t runaway = uint64_t{11} * SplineTables::unit_drive / 4 << 48;

/// The sum of `Count` terms from `First` on, added as a tree so that the additions overlap.
template <size_t First, size_t Count, class Term>
HWY_INLINE auto tree_sum(const Term& term) {
    if constexpr (Count == 1) {
        return term(First);
    } else {
        return tree_sum<First, Count / 2>(term) + tree_sum<First + Count / 2, Count - Count / 2>(term);
    }
}

/// The state is kept without the share of the latest step's bits, which comes from tables. So the next step's
/// matrix products need not wait for the bits.
class SplineStepper {
public:
    HWY_INLINE SplineStepper(const SplineTables& tables, const double* knots, const LoopState& start)
        : tables_{tables}, knots_{knots}, earlier_{&tables.no_byte}, latest_{&tables.no_byte} {
        for (size_t i = 0; i < spline::knots_per_block; ++i) rough_knots_[i] = static_cast<float>(knots[i]);
        Vec8::all(0).store(of_latest_bits_);
        Vec8::load(start.data()).store(state_);
        find_drives(0);
    }

    /// Returns the step's bits, with the earliest on top.
    HWY_INLINE size_t advance(size_t n) {
        uint64_t drives[4];
        std::memcpy(drives, drives_, sizeof drives);
        advance_state(n);

        const SplineTables::LaterDrives& before = *earlier_;
        const SplineTables::LaterDrives& last = *latest_;
        const size_t first = decide(drives[0] + before.after[1][0] + last.after[0][0],
                                    drives[1] + before.after[1][1] + last.after[0][1]);
        earlier_ = &tables_.byte_to_drives[first];
        // Any earlier, and these would wait for the state in the processor's queue, and hold up the decisions
        // behind them.
        find_drives((n + 1) % steps);
        const size_t second =
            decide(drives[2] + before.after[2][0] + last.after[1][0] + earlier_->after[0][0],
                   drives[3] + before.after[2][1] + last.after[1][1] + earlier_->after[0][1]);
        latest_ = &tables_.byte_to_drives[second];
        const size_t bits = first << 8 | second;
        share_of(tables_.bits_to_later_state, bits).store(of_latest_bits_);
        return bits;
    }

    HWY_INLINE bool is_stable() const { return widest_drive_ < 2 * runaway; }
    HWY_INLINE Vec8 exact_state(size_t latest_bits) const {
        return Vec8::load(state_) + share_of(tables_.bits_to_state, latest_bits);
    }

private:
    static HWY_INLINE Vec8 share_of(const double (*rows)[16][8], size_t bits) {
        return tree_sum<0, 4>([&](size_t place) HWY_ATTR __attribute__((always_inline)) {
            return Vec8::load(rows[place][bits >> (12 - 4 * place) & 15]);
        });
    }

    HWY_INLINE void advance_state(size_t n) {
        const Vec8 of_state = tree_sum<0, 8>([&](size_t i) HWY_ATTR __attribute__((always_inline)) {
            return Vec8::load(tables_.state_to_state[i]) * Vec8::all(state_[i]);
        });
        const Vec8 of_knots =
            tree_sum<0, SplineTables::knots>([&](size_t i) HWY_ATTR __attribute__((always_inline)) {
                return Vec8::load(tables_.knot_to_state[i]) * Vec8::all(knots_[knots_per_step * n + i]);
            });
        ((of_state + of_knots) + Vec8::load(of_latest_bits_)).store(state_);
    }

    HWY_INLINE void find_drives(size_t n) {
        const Floats floats;
        const hn::RebindToUnsigned<Floats> halves;
        const hn::Rebind<float, Reals> narrow;
        for (size_t i = 0; i < 8; i += vector_lanes)
            hn::Store(hn::DemoteTo(narrow, hn::Load(Reals{}, state_ + i)), narrow, rough_state_ + i);
        asm(""
            : "+m"(state_),
              "+m"(rough_state_));  // loads are quicker than the shuffles that the compiler would choose
        const auto rounded = [&](size_t lane) HWY_ATTR __attribute__((always_inline)) {
            const FloatVector of_state =
                tree_sum<0, 8>([&](size_t i) HWY_ATTR __attribute__((always_inline)) {
                    return hn::Load(floats, &tables_.state_to_drive[i][lane]) *
                           hn::Set(floats, rough_state_[i]);
                });
            const FloatVector of_knots =
                tree_sum<0, SplineTables::knots>([&](size_t i) HWY_ATTR __attribute__((always_inline)) {
                    return hn::Load(floats, &tables_.knot_to_drive[i][lane]) *
                           hn::Set(floats, rough_knots_[knots_per_step * n + i]);
                });
            return hn::BitCast(halves, of_state + (of_knots + hn::Set(floats, rounding_bias)));
        };
        for (size_t lane = 0; lane < 8; lane += float_lanes)
            hn::Store(
                hn::Or(hn::And(rounded(lane), hn::Set(halves, 0xFFFF)), hn::ShiftLeft<16>(rounded(8 + lane))),
                halves, drives_ + lane);
        asm("" : "+m"(drives_));
    }

    /// Decides eight bits, each of which moves the drives that follow it.
    HWY_INLINE size_t decide(uint64_t first_four, uint64_t last_four) {
        uint64_t lows = 0;
        const auto take_top = [&](uint64_t & drives) HWY_ATTR __attribute__((always_inline)) {
            const auto low = static_cast<uint64_t>(static_cast<int64_t>(drives) >> 63);
            drives = (drives << 16) + (low & tables_.low_to_next);
            lows = 2 * lows + low;
            return low;
        };
        for (const uint64_t of_low : tables_.low_to_last_four) last_four += take_top(first_four) & of_low;
        for (size_t i = 0; i < 3; ++i) take_top(last_four);
        widest_drive_ = std::max(widest_drive_, last_four + runaway);
        take_top(last_four);
        return 0xFF + lows;
    }

    alignas(64) double state_[8], of_latest_bits_[8];
    alignas(32) float rough_state_[8];
    alignas(32) uint32_t drives_[8];
    float rough_knots_[spline::knots_per_block];
    const SplineTables& tables_;
    const double* knots_;
    const SplineTables::LaterDrives *earlier_, *latest_;  // of the latest step's two bytes
    uint64_t widest_drive_ = 0;
};

/// Puts the earliest of four steps' bits lowest.
HWY_INLINE uint64_t in_stream_order(uint64_t word) {
    word = (word >> 1 & 0x5555'5555'5555'5555) | (word & 0x5555'5555'5555'5555) << 1;
    word = (word >> 2 & 0x3333'3333'3333'3333) | (word & 0x3333'3333'3333'3333) << 2;
    word = (word >> 4 & 0x0F0F'0F0F'0F0F'0F0F) | (word & 0x0F0F'0F0F'0F0F'0F0F) << 4;
    return __builtin_bswap64(word);
}

bool spline_loop(const SplineTables& tables, const double* knots, const LoopState& start,
                 LoopOutcome& outcome) {
    SplineStepper stepper{tables, knots, start};
    uint16_t bits[steps];
    for (size_t n = 0; n < steps; ++n) bits[n ^ 3] = static_cast<uint16_t>(stepper.advance(n));
    if (!stepper.is_stable()) return false;
    stepper.exact_state(bits[(steps - 1) ^ 3]).store(outcome.state.data());
    std::memcpy(outcome.bits.data(), bits, sizeof bits);
    for (uint64_t& word : outcome.bits) word = in_stream_order(word);
    return true;
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(spline_loop);

bool run_spline_loop(const SplineTables& tables, const double* knots, const LoopState& start,
                     LoopOutcome& outcome) {
    return HWY_DYNAMIC_DISPATCH(spline_loop)(tables, knots, start, outcome);
}

}  // namespace bitrender
#endif
