#include "jobs/output/modulation_watch.hpp"

#include "signal/bits.hpp"
#include "signal/sacd_limits.hpp"

namespace bitrender {

void ModulationWatch::add(const Buffer& block) {
    static_assert(sacd::swing_bits == 2 * 64, "a window is counted as two machine words");
    if (is_past_limit_) return;
    waiting_.push(block);
    waiting_.pop(waiting_.size() - waiting_.size() % sacd::swing_bits, whole_windows_);
    int deepest_swing = 0;  // the difference between the counts of ones and of zeros in a window
    for (size_t channel = 0; channel < whole_windows_.channels(); ++channel) {
        const ConstBitSpan words = whole_windows_.words(channel);
        for (size_t i = 0; i < words.size(); i += 2) {
            const int ones = std::popcount(words[i]) + std::popcount(words[i + 1]);
            deepest_swing = std::max(deepest_swing, std::abs(2 * ones - static_cast<int>(sacd::swing_bits)));
        }
    }
    is_past_limit_ = deepest_swing > sacd::swing_limit;
}

}  // namespace bitrender
