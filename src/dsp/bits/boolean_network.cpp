#include "dsp/bits/boolean_network.hpp"

namespace bitrender {

BooleanNetwork::BooleanNetwork(std::vector<Gate> gates, std::span<const uint64_t> longest_delays)
    : gates_{std::move(gates)},
      nodes_(gates_.size(), std::vector<uint64_t>(longest_run / 64)),
      result_(longest_run / 64) {
    for (const uint64_t longest : longest_delays) gate_values_.emplace_back(longest + longest_run + 1);
}

void BooleanNetwork::process(std::span<const Control<uint64_t>> delays, size_t count,
                             std::span<const BitSpan> outputs) {
    views_.clear();
    for (const auto& node : nodes_) views_.push_back(node.data());
    if (std::ranges::any_of(delays, &Control<uint64_t>::moves)) {
        for (size_t sample = 0; sample < count; ++sample) {
            step(delays, sample);
            for (size_t k = 0; k < outputs.size(); ++k) {
                if (!outputs[k].empty()) write_bits(outputs[k], sample, 1, nodes_[k][0]);
            }
        }
        return;
    }
    // No gate's output feeds back sooner than this, so that many samples can be computed at once.
    uint64_t reach = longest_run;
    for (const Control<uint64_t>& delay : delays) reach = std::min(reach, delay[0] + 1);
    for (size_t done = 0; done < count; done += reach) {
        const size_t run = std::min<uint64_t>(reach, count - done);
        const int64_t start = gate_values_[0].size();
        run_steady(delays, run);
        for (size_t k = 0; k < outputs.size(); ++k) {
            if (!outputs[k].empty())
                gate_values_[k].copy(start - static_cast<int64_t>(delays[k][0]), run, outputs[k], done);
        }
    }
}

void BooleanNetwork::run_steady(std::span<const Control<uint64_t>> delays, size_t count) {
    for (size_t k = 0; k < nodes_.size(); ++k) {
        gate_values_[k].copy(gate_values_[k].size() - 1 - static_cast<int64_t>(delays[k][0]), count,
                             nodes_[k], 0);
    }
    for (size_t k = 0; k < gates_.size(); ++k) {
        gates_[k].run(views_, count, result_);
        gate_values_[k].push(result_, 0, count);
    }
}

void BooleanNetwork::step(std::span<const Control<uint64_t>> delays, size_t sample) {
    for (size_t k = 0; k < gates_.size(); ++k) {
        gates_[k].run(views_, 1, result_);
        gate_values_[k].push((result_[0] & 1) != 0);
    }
    for (size_t k = 0; k < nodes_.size(); ++k) {
        nodes_[k][0] =
            gate_values_[k].at(gate_values_[k].size() - 1 - static_cast<int64_t>(delays[k][sample])) ? 1 : 0;
    }
}

}  // namespace bitrender
