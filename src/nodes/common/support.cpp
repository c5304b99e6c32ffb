#include "nodes/common/support.hpp"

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

std::vector<ControlId> controls_of(const Setup& setup, std::string_view param) {
    std::vector<ControlId> controls;
    const auto first = static_cast<size_t>(setup.control(param));
    for (const Value& item : setup.data(param).list()) {
        for (size_t i = 0; i < (item.is_list() ? item.list().size() : 1); ++i)
            controls.push_back(ControlId{first + controls.size()});
    }
    return controls;
}

uint64_t whole_or(const Setup& setup, std::string_view param, uint64_t usual) {
    return setup.given(param) ? setup.whole(param) : usual;
}

void require_within_width(const Setup& setup, std::string_view param, unsigned width) {
    const Number& number = setup.data(param).number();
    if (number.whole.value_or(0) <= WideInt{ones(width)}) return;
    setup.refuse(
        param, fmt::format("the {} {} is outside 0 to {} (bit positions 0 to {}), as the width is {}", param,
                           number.to_string(), ones(width), width - 1, counted(width, "bit")));
}

void require_at_most_one(const Setup& setup, std::initializer_list<std::string_view> params) {
    std::string_view first;
    for (const std::string_view param : params) {
        if (!setup.given(param)) continue;
        if (!first.empty())
            setup.refuse(param, fmt::format(R"(give either "{}" or "{}", not both)", first, param));
        first = param;
    }
}

void require_memory(const Setup& setup, std::string_view param, double bytes) {
    if (bytes <= limits::delay_bytes) return;
    setup.refuse(param,
                 fmt::format("this would take {:.0f} MiB of memory, past the limit of {} MiB; shorten it",
                             bytes / 0x1p20, limits::delay_bytes >> 20));
}

std::vector<ChannelSource> channels_of(std::span<const SignalFormat> inputs) {
    std::vector<ChannelSource> all;
    for (size_t input = 0; input < inputs.size(); ++input) {
        for (size_t channel = 0; channel < inputs[input].channels; ++channel) all.push_back({input, channel});
    }
    return all;
}

Plan pass_through(const SignalFormat& signal) {
    Plan plan = per_block(signal, [](const Block& block, Buffer& output) { output.append(block.inputs[0]); });
    plan.pace = Plan::Pace::own;
    return plan;
}

SignalFormat chosen_signal(const Setup& setup) {
    const Kind kind = setup.given("width") && !setup.given("kind") ? Kind::word : setup.choice<Kind>("kind");
    if (kind != Kind::word) setup.refuse_unused({"width"}, R"(unless "kind" is "word")");
    SignalFormat signal = setup.signal(kind, kind == Kind::word ? setup.whole("width") : 0);
    if (signal.channels > 1 && whole_or(setup, "channels", signal.channels) != signal.channels) {
        setup.refuse("channels",
                     fmt::format("a parameter is driven by {} channels; give that number, or remove this",
                                 signal.channels));
    }
    signal.channels = whole_or(setup, "channels", signal.channels);
    return signal;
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
            if (all.kind() == Kind::pcm) std::ranges::copy(results[index].pcm(0), all.pcm(index).begin());
            if (all.kind() != Kind::pcm) std::ranges::copy(results[index].words(0), all.words(index).begin());
        }
    });
    plan.pace = Plan::Pace::own;
    plan.latency = latency;
    return plan;
}

Plan per_frame(const SignalFormat& output,
               std::function<void(const Block&, const Frame&, std::span<double>)> kernel) {
    return per_block(output, [kernel = std::move(kernel)](const Block& block, Buffer& frames) {
        for (size_t i = 0; i < block.inputs[0].frame_count(); ++i) {
            const Frame frame = block.inputs[0].frame(i);
            kernel(block, frame, frames.add_frame(frame.tick, frame.length));
        }
    });
}

}  // namespace bitrender
