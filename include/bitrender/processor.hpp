// What a node does while a graph runs.
#pragma once

#include <bitrender/buffer.hpp>
#include <bitrender/error.hpp>
#include <functional>
#include <memory>

namespace bitrender {

class ThreadPool;

/// Stands for a parameter that may move. Setup::control() gives it.
enum class ControlId : size_t {};

/// The values of one parameter over a block. If it stands still, the lists of channels are empty.
struct ControlValues {
    double real = 0;
    uint64_t whole = 0;
    std::vector<std::vector<double>> reals;
    std::vector<std::vector<uint64_t>> wholes;
};

/// The same stretch of time from every input and parameter of a node. It may have any length.
struct Block {
    Position position = 0;  ///< of the first sample, on the inputs' clock
    size_t count = 0;
    bool past_end = false;  ///< the inputs are over: this is silence, to flush the node's latency
    std::vector<Buffer> inputs;
    std::vector<ControlValues> controls;
    ThreadPool* threads = nullptr;

    Control<double> real(ControlId id, size_t channel = 0) const {
        const ControlValues& values = controls[static_cast<size_t>(id)];
        return pick(values.reals, values.real, channel);
    }
    Control<uint64_t> whole(ControlId id, size_t channel = 0) const {
        const ControlValues& values = controls[static_cast<size_t>(id)];
        return pick(values.wholes, values.whole, channel);
    }

    /// Runs the channels side by side if the block is long enough to gain from it.
    void for_each_channel(size_t channels, const std::function<void(size_t)>& task) const;

private:
    template <class T>
    static Control<T> pick(const std::vector<std::vector<T>>& channels, T constant, size_t channel) {
        if (channels.empty()) return constant;
        return Control<T>{channels[channels.size() == 1 ? 0 : channel].data()};
    }
};

/// One running node. Its output must not depend on where blocks begin and end.
class Processor {
public:
    virtual ~Processor() = default;
    virtual void process(const Block& block, Buffer& output) = 0;
    /// After the last block.
    virtual void conclude(Notices& /*notices*/) {}
};

/// What a node declares, so that the engine can arrange it. Output n always lies at the time n / rate.
struct Plan {
    enum class Pace {
        lockstep,  ///< one output to each input; the buffer arrives at that size, full of zeros
        own,       ///< the buffer arrives empty, and the node adds whatever it has ready
        finite,    ///< a source that adds what is asked for, until by adding less it ends the render
    };

    SignalFormat output;
    std::function<std::unique_ptr<Processor>()> start;
    Pace pace = Pace::lockstep;
    double latency = 0;              ///< seconds by which the input must run ahead, at most
    Position lead = 0;               ///< zeros that the engine puts ahead of the first input: a delay
    std::optional<Position> length;  ///< of a finite source, if it is known
    /// At the end of a render, a node with latency is flushed with silence, unless it asks for its inputs to
    /// go on.
    bool reads_past_end = false;
};

/// One channel of a block and of the output.
struct Channel {
    const Block& block;
    Buffer& output;
    size_t index;
    Position position;
    size_t count;

    std::span<const double> pcm(size_t input = 0) const { return block.inputs[input].pcm(index); }
    std::span<const uint64_t> words(size_t input = 0) const { return block.inputs[input].words(index); }
    Control<double> real(ControlId id) const { return block.real(id, index); }
    Control<uint64_t> whole(ControlId id) const { return block.whole(id, index); }
    std::span<double> pcm_out() const { return output.pcm(index); }
    std::span<uint64_t> words_out() const { return output.words(index); }
};

/// A node in lockstep. Each channel gets its own copy of `kernel`, and of whatever state that captured.
Plan per_channel(const SignalFormat& output, std::function<void(const Channel&)> kernel);
/// A node that sees all channels at once. Each run gets its own copy of `kernel`.
Plan per_block(const SignalFormat& output, std::function<void(const Block&, Buffer&)> kernel);

}  // namespace bitrender
