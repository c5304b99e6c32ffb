#include "dsp/synth/oscillator_bank.hpp"

#include <algorithm>

#include "base/math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/synth/oscillator_bank.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

using Group = OscillatorBank::Group;
constexpr size_t piece = 128;
using LaneSums = double[piece][simd::lanes];

/// Four vectors of oscillators, one from each eight of the group, stay in registers for a whole piece.
template <bool IsStereo, bool Ramps>
void add_lanes(Group& voices, size_t lane, size_t count, LaneSums& left, LaneSums& right) {
    const Reals reals;
    const auto load = [&](const double* values, size_t octet)
                          HWY_ATTR { return hn::Load(reals, values + 8 * octet + lane); };
    const auto add = [&](const RealVector* four, double* sum) HWY_ATTR {
        hn::Store(hn::Load(reals, sum + lane) + ((four[0] + four[1]) + (four[2] + four[3])), reals,
                  sum + lane);
    };
    RealVector now[4];
    RealVector before[4];
    RealVector amplitude[4];
    HWY_UNROLL(4)
    for (size_t k = 0; k < 4; ++k) {
        now[k] = load(voices.now, k);
        before[k] = load(voices.before, k);
        amplitude[k] = load(voices.amplitude, k);
    }
    HWY_UNROLL(2)  // so that `now` and `before` only change names
    for (size_t i = 0; i < count; ++i) {
        RealVector to_left[4];
        RealVector to_right[4];
        HWY_UNROLL(4)
        for (size_t k = 0; k < 4; ++k) {
            if (Ramps) amplitude[k] = amplitude[k] + load(voices.slope, k);
            const RealVector sound = now[k] * amplitude[k];
            to_left[k] = IsStereo ? sound * load(voices.left, k) : sound;
            if (IsStereo) to_right[k] = sound * load(voices.right, k);
            const RealVector next = load(voices.twice_cosine, k) * now[k] - before[k];
            before[k] = now[k];
            now[k] = next;
        }
        add(to_left, left[i]);
        if (IsStereo) add(to_right, right[i]);
    }
    HWY_UNROLL(4)
    for (size_t k = 0; k < 4; ++k) {
        hn::Store(now[k], reals, voices.now + 8 * k + lane);
        hn::Store(before[k], reals, voices.before + 8 * k + lane);
        hn::Store(amplitude[k], reals, voices.amplitude + 8 * k + lane);
    }
}

void play_sines(Group* groups, std::span<const size_t> sounding, bool ramps, std::span<double> left,
                std::span<double> right) {
    const auto add_mono = ramps ? add_lanes<false, true> : add_lanes<false, false>;
    const auto add_stereo = ramps ? add_lanes<true, true> : add_lanes<true, false>;
    const auto add = right.empty() ? add_mono : add_stereo;
    alignas(64) LaneSums sums[2];
    for (size_t first = 0; first < left.size(); first += piece) {
        const size_t count = std::min(piece, left.size() - first);
        for (size_t i = 0; i < count; ++i) {
            Vec8::all(0).store(sums[0][i]);
            if (!right.empty()) Vec8::all(0).store(sums[1][i]);
        }
        for (const size_t index : sounding) {
            for (size_t lane = 0; lane < simd::lanes; lane += vector_lanes) {
                add(groups[index], lane, count, sums[0], sums[1]);
            }
        }
        for (size_t i = 0; i < count; ++i) left[first + i] = Vec8::load(sums[0][i]).sum();
        if (right.empty()) continue;
        for (size_t i = 0; i < count; ++i) right[first + i] = Vec8::load(sums[1][i]).sum();
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(play_sines);

OscillatorBank::OscillatorBank(std::vector<Phase> phases, std::shared_ptr<const Wavetable> table,
                               std::span<const double> pans)
    : count_{phases.size()},
      table_{std::move(table)},
      groups_((count_ + group - 1) / group),
      phases_{std::move(phases)} {
    phases_.resize(groups_.size() * group);
    steps_.resize(phases_.size());
    cycles_.resize(phases_.size());
    targets_.resize(phases_.size());
    for (size_t i = 0; i < count_; ++i) {
        groups_[i / group].left[i % group] = pans.empty() ? 1 : math::cos_cycles((pans[i] + 1) / 8);
        groups_[i / group].right[i % group] = pans.empty() ? 0 : math::sin_cycles((pans[i] + 1) / 8);
    }
}

void OscillatorBank::ramp_to(std::span<const double> amplitudes, size_t samples) {
    std::ranges::copy(amplitudes, targets_.begin());
    ramp_left_ = samples;
    if (samples == 0) return settle();
    for (size_t i = 0; i < count_; ++i) {
        Group& voices = groups_[i / group];
        voices.slope[i % group] = (targets_[i] - voices.amplitude[i % group]) / static_cast<double>(samples);
    }
}

void OscillatorBank::settle() {
    for (size_t i = 0; i < count_; ++i) {
        groups_[i / group].amplitude[i % group] = targets_[i];
        groups_[i / group].slope[i % group] = 0;
    }
}

void OscillatorBank::tune(std::span<const double> cycles_per_sample) {
    sounding_.clear();
    for (size_t first = 0; first < count_; first += group) {
        Group& voices = groups_[first / group];
        Phase earlier[group]{};
        Phase turned[group]{};
        bool sounds = false;
        for (size_t i = first; i < std::min(first + group, count_); ++i) {
            const size_t lane = i - first;
            if (std::abs(cycles_per_sample[i]) >= 0.5)
                voices.amplitude[lane] = voices.slope[lane] = targets_[i] = 0;
            const Phase step = to_phase(cycles_per_sample[i]);
            if (table_ && (step != steps_[i] || !cycles_[i]))
                cycles_[i] = &table_->cycle(table_->harmonics_at(cycles_per_sample[i]));
            phases_[i] += since_tuning_ * steps_[i];
            steps_[i] = step;
            earlier[lane] = phases_[i] - step;
            turned[lane] = step + quarter_cycle;
            sounds |= voices.amplitude[lane] != 0 || voices.slope[lane] != 0;
        }
        if (!sounds) continue;
        sounding_.push_back(first / group);
        sines_of({&phases_[first], group}, voices.now);
        sines_of(earlier, voices.before);
        sines_of(turned, voices.twice_cosine);
        for (double& cosine : voices.twice_cosine) cosine *= 2;
    }
    since_tuning_ = 0;
}

void OscillatorBank::process(std::span<double> left, std::span<double> right) {
    for (size_t done = 0, run = 0; done < left.size(); done += run) {
        run = ramp_left_ > 0 ? std::min(ramp_left_, left.size() - done) : left.size() - done;
        const std::span<double> to_left = left.subspan(done, run);
        const std::span<double> to_right = right.empty() ? right : right.subspan(done, run);
        if (table_) {
            std::ranges::fill(to_left, 0);
            std::ranges::fill(to_right, 0);
            for (const size_t index : sounding_)
                play_tables(groups_[index], index * group, to_left, to_right);
        } else {
            HWY_DYNAMIC_DISPATCH(play_sines)(groups_.data(), sounding_, ramp_left_ > 0, to_left, to_right);
        }
        count_off(run);
    }
}

void OscillatorBank::skip(size_t samples) {
    // A ramp that ends here lands on its targets, but one that goes on must gather its rounding errors.
    if (samples < ramp_left_) {
        for (const size_t index : sounding_) {
            Group& voices = groups_[index];
            for (size_t i = 0; i < samples; ++i) {
                for (size_t lane = 0; lane < group; ++lane) voices.amplitude[lane] += voices.slope[lane];
            }
        }
    }
    count_off(samples);
}

void OscillatorBank::count_off(size_t samples) {
    since_tuning_ += samples;
    if (ramp_left_ == 0) return;
    ramp_left_ -= std::min(ramp_left_, samples);
    if (ramp_left_ == 0) settle();
}

void OscillatorBank::play_tables(Group& voices, size_t first, std::span<double> left,
                                 std::span<double> right) const {
    for (size_t lane = 0; lane < group; ++lane) {
        double amplitude = voices.amplitude[lane];
        if (amplitude == 0 && voices.slope[lane] == 0) continue;
        const Cycle& cycle = *cycles_[first + lane];
        const Phase step = steps_[first + lane];
        Phase phase = phases_[first + lane] + since_tuning_ * step;
        for (size_t i = 0; i < left.size(); ++i, phase += step) {
            amplitude += voices.slope[lane];
            const double sound = amplitude * cycle(phase);
            left[i] += sound * voices.left[lane];
            if (!right.empty()) right[i] += sound * voices.right[lane];
        }
        voices.amplitude[lane] = amplitude;
    }
}

}  // namespace bitrender
#endif
