#include "nodes/common/rate_changer.hpp"

#include <algorithm>

#include "base/thread_pool.hpp"

namespace bitrender {
namespace {

size_t piece_of(const Block& block, size_t channels, size_t pieces) {
    constexpr size_t shortest_piece = 2048;
    if (channels == 1 || block.threads->size() == 1) return block.count;
    return std::max(shortest_piece, 64 * (block.count / pieces / 64 + 1));
}

class RateProcessor final : public Processor {
public:
    RateProcessor(size_t channels, size_t pieces, const RateChanger& changer)
        : pieces_{pieces}, changers_(channels, changer), ready_(channels) {}

    void process(const Block& block, Buffer& output) override {
        const size_t piece = piece_of(block, changers_.size(), pieces_);
        for (size_t first = 0; first < block.count; first += piece) {
            block.for_each_channel(changers_.size(), [&](size_t channel) {
                ready_[channel] =
                    changers_[channel](block, channel, first, std::min(piece, block.count - first));
            });
            const size_t done = output.size();
            output.resize(done + ready_[0].size());
            for (size_t channel = 0; channel < ready_.size(); ++channel)
                std::ranges::copy(ready_[channel], output.pcm(channel).subspan(done).begin());
        }
    }

private:
    size_t pieces_;
    std::vector<RateChanger> changers_;
    std::vector<std::span<const double>> ready_;
};

}  // namespace

Plan change_rate(const SignalFormat& output, double latency, size_t pieces,
                 std::function<RateChanger()> design) {
    return {output,
            [channels = output.channels, pieces, design = std::move(design)] {
                return std::make_unique<RateProcessor>(channels, pieces, design());
            },
            Plan::Pace::own, latency};
}

}  // namespace bitrender
