#include <bitrender/processor.hpp>

#include "base/thread_pool.hpp"

namespace bitrender {
namespace {

constexpr size_t shortest_parallel_block = 1024;

class PerChannel final : public Processor {
public:
    PerChannel(size_t channels, const std::function<void(const Channel&)>& kernel)
        : kernels_(channels, kernel) {}

    void process(const Block& block, Buffer& output) override {
        const auto run = [&](size_t index) {
            kernels_[index]({block, output, index, block.position, block.count});
        };
        if (kernels_.size() == 1) return run(0);
        block.for_each_channel(kernels_.size(), std::cref(run));
    }

private:
    std::vector<std::function<void(const Channel&)>> kernels_;
};

class PerBlock final : public Processor {
public:
    explicit PerBlock(std::function<void(const Block&, Buffer&)> kernel) : kernel_{std::move(kernel)} {}
    void process(const Block& block, Buffer& output) override { kernel_(block, output); }

private:
    std::function<void(const Block&, Buffer&)> kernel_;
};

}  // namespace

void Block::for_each_channel(size_t channels, const std::function<void(size_t)>& task) const {
    if (count >= shortest_parallel_block) return threads->for_each(channels, task);
    for (size_t channel = 0; channel < channels; ++channel) task(channel);
}

Plan per_channel(const SignalFormat& output, std::function<void(const Channel&)> kernel) {
    return {output, [channels = output.channels, kernel = std::move(kernel)] {
                return std::make_unique<PerChannel>(channels, kernel);
            }};
}

Plan per_block(const SignalFormat& output, std::function<void(const Block&, Buffer&)> kernel) {
    return {output, [kernel = std::move(kernel)] { return std::make_unique<PerBlock>(kernel); }};
}

}  // namespace bitrender
