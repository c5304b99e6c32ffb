// What a node does while a graph runs.
#pragma once

#include <bitrender/buffer.hpp>
#include <bitrender/error.hpp>
#include <functional>
#include <memory>

namespace bitrender {

class ThreadPool;

/// A handle for a parameter that may change over time, from Setup::control().
enum class ControlId : size_t {};

/// The values of one parameter over a block. A constant is in `real` and `whole`, and leaves the vectors
/// empty; otherwise they hold one value per channel and sample.
struct ControlValues {
    double real = 0;
    uint64_t whole = 0;
    std::vector<std::vector<double>> reals;
    std::vector<std::vector<uint64_t>> wholes;
};

/// The same stretch of time from every input and parameter of a node. It may have any length.
struct Block {
    Position position = 0;  ///< the index of the first sample, at the inputs' rate
    size_t count = 0;
    bool past_end = false;  ///< the inputs have ended: this silence flushes the node's latency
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

    /// Runs the channels in parallel if the block is long enough to benefit from it.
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
    /// Called after the last block, to report warnings.
    virtual void conclude(Notices& /*notices*/) {}
};

/// What a node tells the engine about its output and its timing. Output sample n always lies at the time n /
/// rate.
struct Plan {
    enum class Pace {
        lockstep,  ///< one output sample per input sample; the buffer arrives at that size, zeroed
        own,       ///< the buffer arrives empty, and the node appends whatever it has ready
        finite,    ///< a source, such as a file: it appends block.count samples, or fewer at its end
    };

    SignalFormat output;
    std::function<std::unique_ptr<Processor>()> start;
    Pace pace = Pace::lockstep;
    double latency = 0;              ///< the most look-ahead that the node needs, in seconds
    Position lead = 0;               ///< a delay: the engine puts this many zeros before the first input
    std::optional<Position> length;  ///< a finite source's length in samples, if known
    /// At the end of a render, a node with latency is flushed with silence, unless this is set: then its
    /// inputs keep running past the end.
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

/// Plans a node with one output sample per input sample. Each channel gets its own copy of `kernel`, and of
/// any state that it captured.
Plan per_channel(const SignalFormat& output, std::function<void(const Channel&)> kernel);
/// The same for a node that needs all channels at once. Each render gets its own copy of `kernel`.
Plan per_block(const SignalFormat& output, std::function<void(const Block&, Buffer&)> kernel);

}  // namespace bitrender
