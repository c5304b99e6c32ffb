#include "dsp/automata/peaks.hpp"

#include <algorithm>

namespace bitrender {
namespace {

constexpr size_t median_reach = 6;
/// Bins pulse with the automaton's cycle of six or so generations. This bridges it.
constexpr double peak_hold = 0.9;
constexpr double rest_hold = 0.98;

}  // namespace

void without_peaks(std::span<const double> bins, double prominence, std::vector<double>& rest) {
    rest.assign(bins.begin(), bins.end());
    for (size_t bin = 0; bin < bins.size(); ++bin) {
        if (bins[bin] <= 0) continue;
        double around[2 * median_reach + 1];
        const size_t first = bin - std::min(bin, median_reach);
        const size_t count = std::min(bins.size(), bin + median_reach + 1) - first;
        std::copy_n(&bins[first], count, around);
        std::nth_element(around, around + count / 2, around + count);
        if (bins[bin] > prominence * around[count / 2]) rest[bin] = around[count / 2];
    }
}

PartialTracker::PartialTracker(size_t bins, const Settings& settings)
    : settings_{settings},
      held_(bins),
      held_rest_(bins),
      transients_(bins),
      is_free_peak_(bins),
      partials_(settings.slots) {}

void PartialTracker::step(std::span<const double> bins) {
    find_peaks(bins);
    follow();
    noise_.assign(bins.begin(), bins.end());
    for (Partial& partial : partials_) {
        partial.amplitude = partial.is_alive ? std::max(0.0, bins[partial.bin] - floor_[partial.bin]) : 0;
        noise_[partial.bin] -= partial.amplitude;
    }
    // An attack is whatever rises above the recent past.
    for (size_t bin = 0; bin < bins.size(); ++bin) {
        transients_[bin] = std::max(0.0, noise_[bin] - 2 * held_rest_[bin]);
        held_rest_[bin] = std::max(noise_[bin], held_rest_[bin] < 1e-30 ? 0 : rest_hold * held_rest_[bin]);
        noise_[bin] -= transients_[bin];
    }
}

void PartialTracker::find_peaks(std::span<const double> bins) {
    for (size_t bin = 0; bin < bins.size(); ++bin)
        held_[bin] = std::max(bins[bin], held_[bin] < 1e-30 ? 0 : peak_hold * held_[bin]);
    without_peaks(held_, settings_.prominence, floor_);
    for (size_t bin = 0; bin < bins.size(); ++bin) {
        const bool is_top = (bin == 0 || held_[bin] > held_[bin - 1]) &&
                            (bin + 1 == bins.size() || held_[bin] >= held_[bin + 1]);
        is_free_peak_[bin] = is_top && held_[bin] - floor_[bin] > settings_.quietest;
    }
}

bool PartialTracker::claim_peak_near(size_t& bin) {
    for (size_t distance = 0; distance <= settings_.reach; ++distance) {
        for (const size_t near : {bin - distance, bin + distance}) {
            if (near >= is_free_peak_.size() || !is_free_peak_[near]) continue;
            is_free_peak_[near] = false;
            bin = near;
            return true;
        }
    }
    return false;
}

void PartialTracker::follow() {
    // A slot rests for one generation, so that its oscillator is silent when it jumps.
    std::vector<Partial*> vacant;
    for (Partial& partial : partials_) {
        if (!partial.is_alive) vacant.push_back(&partial);
        partial.is_alive = partial.is_alive && claim_peak_near(partial.bin);
    }
    std::vector<Candidate> lasting;
    for (Candidate candidate : candidates_) {
        if (claim_peak_near(candidate.bin)) lasting.push_back({candidate.bin, candidate.age + 1});
    }
    for (size_t bin = 0; bin < is_free_peak_.size(); ++bin) {
        if (is_free_peak_[bin]) lasting.push_back({bin, 1});
    }
    std::ranges::stable_sort(lasting, std::greater{},
                             [&](const Candidate& candidate) { return held_[candidate.bin]; });
    candidates_.clear();
    size_t taken = 0;
    for (const Candidate& candidate : lasting) {
        if (candidate.age >= settings_.lasting && taken < vacant.size()) {
            *vacant[taken++] = {.bin = candidate.bin, .first_bin = candidate.bin, .is_alive = true};
        } else {
            candidates_.push_back(candidate);
        }
    }
}

}  // namespace bitrender
