#include "nodes/common/plans.hpp"

#include <algorithm>

#include "nodes/common/mixing.hpp"

namespace bitrender {
namespace {

class LatencyCompensator final : public Processor {
public:
    LatencyCompensator(const Plan& plan, size_t samples)
        : inner_{plan.start()}, late_{plan.output}, to_drop_{samples} {}

    void process(const Block& block, Buffer& output) override {
        late_.clear();
        late_.resize(block.count);
        inner_->process(block, late_);
        const size_t dropped = std::min(to_drop_, block.count);
        to_drop_ -= dropped;
        output.append(late_, dropped, block.count - dropped);
    }

private:
    std::unique_ptr<Processor> inner_;
    Buffer late_;
    size_t to_drop_;
};

}  // namespace

Plan pass_through(const SignalFormat& signal) {
    Plan plan = per_block(signal, [](const Block& block, Buffer& output) { output.append(block.inputs[0]); });
    plan.pace = Plan::Pace::own;
    return plan;
}

Plan compensate_latency(Plan lockstep, size_t samples) {
    const double latency = static_cast<double>(samples) / static_cast<double>(lockstep.output.rate);
    const SignalFormat output = lockstep.output;
    return {output,
            [inner = std::move(lockstep), samples] {
                return std::make_unique<LatencyCompensator>(inner, samples);
            },
            Plan::Pace::own, latency};
}

Plan per_channel_at_own_pace(const SignalFormat& output, double latency,
                             const std::function<void(const Channel&, Buffer&)>& kernel) {
    SignalFormat mono = output;
    mono.channels = 1;
    Plan plan = per_block(output, [kernels = std::vector(output.channels, kernel),
                                   results = std::vector(output.channels, Buffer{mono})](
                                      const Block& block, Buffer& all) mutable {
        block.for_each_channel(kernels.size(), [&](size_t index) {
            results[index].clear();
            kernels[index]({block, all, index, block.position, block.count}, results[index]);
        });
        all.resize(results[0].size());
        for (size_t index = 0; index < results.size(); ++index) {
            copy_channel(results[index], 0, all, index);
        }
    });
    plan.pace = Plan::Pace::own;
    plan.latency = latency;
    return plan;
}

}  // namespace bitrender
