#include <bitrender/bit_stream.hpp>
#include "dsp/bits/chance.hpp"
#include "dsp/filter/history.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/plans.hpp"

namespace bitrender {
namespace {

constexpr size_t piece = 1 << 14;

/// Its output is `lag` bits late, so that it can read early ones.
class Jitter {
public:
    Jitter(const Setup& setup, int64_t lag)
        : chance_{setup.control("chance")},
          reach_{static_cast<int64_t>(setup.whole("reach"))},
          lag_{lag},
          seed_{setup.seed()},
          input_{2 * lag + piece},
          chosen_{lag + piece} {}

    void operator()(const BitRun& run) {
        const Random random = seed_.fork(run.channel.index);
        if (!source_) source_.emplace(random.fork("chance"));
        drawn_.resize(words_for(run.count));
        source_->draw(run.channel.real(chance_), run.bits_per_sample, run.count, drawn_);
        for (size_t first = 0; first < run.count; first += piece) {
            const size_t count = std::min(piece, run.count - first);
            const int64_t start = input_.size() - lag_;
            input_.push(run.inputs[0], first, count);
            chosen_.push(drawn_, first, count);
            input_.copy(start, count, run.output, first);
            chosen_.copy(start, count, drawn_, first);
            for (size_t word = 0; word < words_for(count); ++word) {
                for (uint64_t left = drawn_[first / 64 + word] & ones(count - 64 * word); left != 0;
                     left &= left - 1) {
                    const size_t i = 64 * word + std::countr_zero(left);
                    const int64_t position = start + static_cast<int64_t>(i);
                    const int64_t shift = static_cast<int64_t>(random.below(2 * reach_, position)) - reach_;
                    write_bits(
                        run.output, first + i, 1,
                        input_.at(std::max<int64_t>(0, position + shift + (shift >= 0 ? 1 : 0))) ? 1 : 0);
                }
            }
        }
    }

private:
    ControlId chance_;
    int64_t reach_, lag_;
    Random seed_;
    BitHistory input_, chosen_;
    std::optional<ChanceBits> source_;
    std::vector<uint64_t> drawn_;
};

Plan plan(const Setup& setup) {
    const size_t group = bits_per_sample(setup);
    const size_t samples = (setup.whole("reach") + group - 1) / group;
    Plan result = compensate_latency(
        per_bit_stream(setup, 1, Jitter{setup, static_cast<int64_t>(samples * group)}), samples);
    result.reads_past_end = true;
    return result;
}

}  // namespace

NodeType jitter_node() {
    return {"jitter",
            Family::operation,
            "Read some bits early or late, in a stream, in words or in PCM samples",
            {param::in({Kind::bits, Kind::word, Kind::pcm}, "the signal"),
             param::real("chance", 0.01, {0, 1}, "", "the probability that each bit is displaced").moving(),
             param::whole("reach", 1, {1, 1 << 20}, "bits",
                          "the furthest that a bit is read from its own position"),
             pcm_width()},
            plan};
}

}  // namespace bitrender
