#include "jobs/common/excerpt.hpp"

#include <algorithm>

namespace bitrender {

Duration Excerpt::part_of(Duration whole) const {
    const Position last = std::min(whole.samples, end_sample(whole.rate));
    return {last - std::min(last, first_sample(whole.rate)), whole.rate};
}

ExcerptCutter::ExcerptCutter(const Excerpt& excerpt, const SignalFormat& signal)
    : first_{excerpt.first_sample(signal.rate)}, end_{excerpt.end_sample(signal.rate)}, piece_{signal} {}

const Buffer& ExcerptCutter::cut(const Buffer& block) {
    const Position begin = position_;
    position_ += block.size();
    const Position from = std::clamp(first_, begin, position_);
    const Position to = std::clamp(end_, from, position_);
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): the caller keeps the block
    if (to - from == block.size()) return block;
    piece_.clear();
    if (to > from) piece_.append(block, from - begin, to - from);
    return piece_;
}

}  // namespace bitrender
