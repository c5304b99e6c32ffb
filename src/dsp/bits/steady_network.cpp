#include "dsp/bits/steady_network.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/bits/steady_network.cpp"
#include <hwy/foreach_target.h>

#include "dsp/vector/vec8-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bitrender::HWY_NAMESPACE {

using NetworkNodes = std::span<const SteadyNetwork::Node>;

/// The bits from place `at` on, 64 to a lane. The second load, a byte further, brings what the shift drops.
template <class Tag>
HWY_INLINE hn::Vec<Tag> bits_from(Tag tag, const uint64_t* past, size_t at) {
    const uint8_t* bytes = reinterpret_cast<const uint8_t*>(past) + at / 8;
    hn::Vec<Tag> first = hn::Zero(tag);
    hn::Vec<Tag> further = first;
    hwy::CopyBytes<8 * hn::MaxLanes(Tag{})>(bytes, &first.raw);
    hwy::CopyBytes<8 * hn::MaxLanes(Tag{})>(bytes + 1, &further.raw);
    const int shift = static_cast<int>(at % 8);
    return hn::ShiftRightSame(first, shift) | hn::ShiftLeftSame(further, 8 - shift);
}

/// A gate's values from sample `first` on.
template <class Tag>
HWY_INLINE hn::Vec<Tag> gate_values(Tag tag, const SteadyNetwork::Node& node, const uint64_t* past,
                                    size_t first) {
    const auto a = bits_from(tag, past, node.reads[0] + first);
    const auto b = bits_from(tag, past, node.reads[1] + first);
    const auto of_two = [&](const uint64_t* terms) HWY_ATTR {
        return hn::Set(tag, terms[0]) ^ (a & hn::Set(tag, terms[1])) ^
               (b & (hn::Set(tag, terms[2]) ^ (a & hn::Set(tag, terms[3]))));
    };
    const auto values = of_two(node.terms.data());
    if (!node.has_third_input) return values;
    return values ^ (bits_from(tag, past, node.reads[2] + first) & of_two(&node.terms[4]));
}

/// Computes the samples from `first` to `end`, which are multiples of 64, at most `reach` at a time.
void run_network(NetworkNodes nodes, BitSpan past, size_t first, size_t end, size_t reach) {
    if (reach < 64) {
        for (; first < end; first += reach) {
            for (const SteadyNetwork::Node& node : nodes)
                write_bits(past, node.written_at + first, reach,
                           hn::GetLane(gate_values(hn::CappedTag<uint64_t, 1>{}, node, past.data(), first)));
        }
        return;
    }
    const hn::CappedTag<uint64_t, simd::lanes> tag;
    const size_t run = std::min(reach / 64, hn::Lanes(tag));
    // Lanes past the end of a run hold nonsense, which the next run replaces before it is used.
    for (size_t word = first / 64; word < end / 64; word += run) {
        uint64_t* now = past.data() + word;
        for (const SteadyNetwork::Node& node : nodes)
            hn::StoreU(gate_values(tag, node, now, 0), tag, now + node.written_at / 64);
    }
}

}  // namespace bitrender::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitrender {

HWY_EXPORT(run_network);

std::optional<SteadyNetwork> SteadyNetwork::of(std::span<Gate> gates,
                                               std::span<const std::vector<size_t>> inputs,
                                               std::span<const uint64_t> delays) {
    SteadyNetwork network;
    for (size_t k = 0; k < gates.size(); ++k) {
        if (inputs[k].size() > most_inputs || delays[k] > longest_delay) return {};
        const size_t start = 64 * (network.past_words_ + words_for(delays[k] + 1));
        network.nodes_.push_back({.has_third_input = inputs[k].size() == 3,
                                  .written_at = start,
                                  .seen_at = start - delays[k] - 1});
        network.past_words_ = (start + lap) / 64 + simd::lanes;
        network.reach_ = std::min<uint64_t>(network.reach_, delays[k] + 1);
    }
    // As samples, these go through every row of a truth table.
    static constexpr uint64_t columns[most_inputs] = {0xAA, 0xCC, 0xF0};
    std::vector<const uint64_t*> views(gates.size(), columns);
    for (size_t k = 0; k < gates.size(); ++k) {
        Node& node = network.nodes_[k];
        for (size_t i = 0; i < inputs[k].size(); ++i) {
            views[inputs[k][i]] = &columns[i];
            node.reads[i] = network.nodes_[inputs[k][i]].seen_at;
        }
        uint64_t table = 0;
        gates[k].run(views, node.terms.size(), {&table, 1});
        // The Moebius transform turns a truth table into an XOR of ANDs.
        for (size_t i = 0; i < most_inputs; ++i) table ^= table << (1U << i) & columns[i];
        for (size_t n = 0; n < node.terms.size(); ++n) node.terms[n] = -(table >> n & 1);
    }
    return network;
}

void SteadyNetwork::process(size_t count, std::span<const BitSpan> outputs) {
    past_.resize(past_words_);
    for (size_t done = 0; done < count;) {
        const size_t piece = std::min(count - done, lap - delivered_);
        const size_t end = 64 * words_for(delivered_ + piece);
        HWY_DYNAMIC_DISPATCH(run_network)(nodes_, past_, computed_, end, reach_);
        computed_ = end;
        for (size_t k = 0; k < outputs.size(); ++k) {
            // The gates see a node one sample after it is output.
            if (!outputs[k].empty())
                copy_bits(outputs[k], done, past_, nodes_[k].seen_at + delivered_ + 1, piece);
        }
        done += piece;
        delivered_ += piece;
        if (delivered_ < lap) continue;
        for (const Node& node : nodes_) {
            uint64_t* past = past_.data();
            std::copy(past + (node.seen_at + lap) / 64, past + (node.written_at + lap) / 64,
                      past + node.seen_at / 64);
        }
        computed_ = delivered_ = 0;
    }
}

}  // namespace bitrender
#endif
