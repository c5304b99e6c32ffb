#pragma once

#include <array>
#include <vector>

#include "signal/bits.hpp"

namespace bitrender {

/// One of Wolfram's 256 elementary automata on a ring, computed 64 cells at a time.
class ElementaryAutomaton {
public:
    ElementaryAutomaton(std::span<const double> cells, unsigned rule)
        : count_{cells.size()}, row_(words_for(count_) + 1), next_{row_} {
        generate_bits(row_, count_, [&](size_t i) { return cells[i] != 0; });
        set_rule(rule);
    }

    void set_rule(unsigned rule) {
        for (unsigned i = 0; i < 8; ++i) outcomes_[i] = -uint64_t{rule >> i & 1};
    }

    void step() {
        // The first cell is repeated past the last, where it serves as the right neighbour.
        write_bits(row_, count_, 1, row_[0]);
        uint64_t carry = get_bit(row_, count_ - 1) ? 1 : 0;
        const auto pick = [](uint64_t choice, uint64_t low, uint64_t high) {
            return low ^ (choice & (low ^ high));
        };
        const std::array<uint64_t, 8> outcomes = outcomes_;  // a copy that no store below can touch
        for (size_t i = 0, words = row_.size() - 1; i < words; ++i) {
            const uint64_t own = row_[i];
            const uint64_t left = own << 1 | carry;
            const uint64_t right = own >> 1 | row_[i + 1] << 63;
            const auto half = [&](const uint64_t* four) {
                return pick(own, pick(right, four[0], four[1]), pick(right, four[2], four[3]));
            };
            next_[i] = pick(left, half(&outcomes[0]), half(&outcomes[4]));
            carry = own >> 63;
        }
        std::swap(row_, next_);
    }

    void copy_to(std::span<double> cells) const { bits_to_levels(row_, cells, 0); }

private:
    size_t count_;
    std::vector<uint64_t> row_, next_;
    std::array<uint64_t, 8> outcomes_{};  // the rule's bits, each spread over a word
};

}  // namespace bitrender
