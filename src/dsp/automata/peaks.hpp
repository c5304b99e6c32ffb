// Narrow peaks in a row of bins, and their paths from one generation to the next.
#pragma once

#include <span>
#include <vector>

namespace bitrender {

/// Writes the floor under the narrow peaks to `rest`: each bin itself, or the median of its neighbours if the
/// bin is more than `prominence` times as high.
void without_peaks(std::span<const double> bins, double prominence, std::vector<double>& rest);

/// Splits histograms into sines, noise and transients.
class PartialTracker {
public:
    struct Settings {
        size_t slots;
        double prominence;
        double quietest;  ///< the weakest peak that is worth following
        size_t lasting;   ///< generations before a peak counts as a partial
        size_t reach;     ///< how many bins a peak may move in one generation
    };

    /// A partial keeps its slot for as long as it lives.
    struct Partial {
        double amplitude = 0;
        size_t bin = 0, first_bin = 0;
        bool is_alive = false;
    };

    PartialTracker(size_t bins, const Settings& settings);

    void step(std::span<const double> bins);

    // The three add up to the input.
    const std::vector<Partial>& partials() const { return partials_; }
    const std::vector<double>& noise() const { return noise_; }
    const std::vector<double>& transients() const { return transients_; }

private:
    struct Candidate {
        size_t bin, age;
    };

    void find_peaks(std::span<const double> bins);
    bool claim_peak_near(size_t& bin);
    void follow();

    Settings settings_;
    std::vector<double> held_, floor_, held_rest_, noise_, transients_;
    std::vector<bool> is_free_peak_;
    std::vector<Candidate> candidates_;
    std::vector<Partial> partials_;
};

}  // namespace bitrender
