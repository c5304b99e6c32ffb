#include "jobs/output/modulation_watch.hpp"

#include "signal/bits.hpp"

namespace bitrender {
namespace {

/// Two machine words: 45 microseconds of DSD64, over which shaped noise averages out.
constexpr int window_bits = 128;
/// SACD's 71.4 %, and the few bits by which a count can be off.
constexpr int sacd_swing = 98;

}  // namespace

void ModulationWatch::add(const Buffer& block) {
    if (is_past_limit_) return;
    waiting_.push(block);
    waiting_.pop(waiting_.size() - waiting_.size() % window_bits, whole_windows_);
    int deepest_swing = 0;  // the difference between the counts of ones and of zeros in a window
    for (size_t channel = 0; channel < whole_windows_.channels(); ++channel) {
        const ConstBitSpan words = whole_windows_.words(channel);
        for (size_t i = 0; i < words.size(); i += 2) {
            const int ones = std::popcount(words[i]) + std::popcount(words[i + 1]);
            deepest_swing = std::max(deepest_swing, std::abs(2 * ones - window_bits));
        }
    }
    is_past_limit_ = deepest_swing > sacd_swing;
}

}  // namespace bitrender
