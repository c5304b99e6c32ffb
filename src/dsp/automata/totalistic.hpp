#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace bitrender {

/// A ring of cells whose next state is looked up by the sum of each neighbourhood (Comajuncosas, 1998).
/// A sum that is not whole reads between two entries, which gives the quasi-continuous form.
class TotalisticAutomaton {
public:
    /// `table` starts at sum 0, and must reach the largest sum.
    TotalisticAutomaton(std::vector<double> cells, size_t radius, std::vector<double> table)
        : cells_{std::move(cells)},
          radius_{radius},
          table_{std::move(table)},
          unrolled_(cells_.size() + 2 * radius) {
        table_.push_back(table_.back());
    }

    void step() {
        const size_t count = cells_.size();
        const size_t span = 2 * radius_ + 1;
        for (size_t i = 0, from = count - radius_ % count; i < unrolled_.size(); ++i, ++from) {
            if (from == count) from = 0;
            unrolled_[i] = cells_[from];
        }
        double sum = 0;
        for (size_t i = 0; i < count; ++i) {
            // A sliding sum gathers rounding errors, so it is kept for the wide neighbourhoods that need it.
            const bool slides = span > 16 && i > 0;
            const double* window = &unrolled_[i];
            sum = slides ? sum - window[-1] + window[span - 1] : std::accumulate(window, window + span, 0.0);
            const double place = std::clamp(sum, 0.0, static_cast<double>(table_.size() - 2));
            const auto entry = static_cast<int>(place);
            cells_[i] = table_[entry] + (place - entry) * (table_[entry + 1] - table_[entry]);
        }
    }

    void copy_to(std::span<double> cells) const { std::ranges::copy(cells_, cells.begin()); }

private:
    std::vector<double> cells_;
    size_t radius_;
    std::vector<double> table_, unrolled_;
};

}  // namespace bitrender
