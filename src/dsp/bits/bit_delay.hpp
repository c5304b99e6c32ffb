#pragma once

#include <bitrender/signal.hpp>

#include "dsp/filter/history.hpp"

namespace bitrender {

/// Delays a stream of bits, starting with zeros. Changing the delay moves the read position.
class BitDelay {
public:
    explicit BitDelay(uint64_t longest) : history_{longest + piece} {}

    /// `delay` has one value per `group` bits; `count` is a whole number of groups.
    void process(ConstBitSpan input, size_t count, Control<uint64_t> delay, size_t group, BitSpan output) {
        const size_t whole_groups = piece - piece % group;
        for (size_t first = 0; first < count; first += whole_groups) {
            const size_t run = std::min(whole_groups, count - first);
            const int64_t start = history_.size();
            const auto source = [&](size_t i, size_t sample) {
                return start + static_cast<int64_t>(i - delay[sample]);
            };
            history_.push(input, first, run);
            if (!delay.moves()) {
                history_.copy(source(0, 0), run, output, first);
            } else if (group == 1) {
                generate_bits(output.subspan(first / 64), run,
                              [&](size_t i) { return history_.at(source(i, first + i)); });
            } else {
                for (size_t i = 0; i < run; i += group)
                    history_.copy(source(i, (first + i) / group), group, output, first + i);
            }
        }
    }

private:
    static constexpr size_t piece = 1 << 14;
    BitHistory history_;
};

}  // namespace bitrender
