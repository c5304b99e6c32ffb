#include <bitrender/bit_stream.hpp>
#include "dsp/bits/bit_operators.hpp"
#include "nodes/common/basics.hpp"

namespace bitrender {
namespace {

Plan plan(const Setup& setup) {
    const size_t inputs = setup.inputs().size();
    return per_bit_stream(
        setup, inputs, [adders = std::vector<BitAdder>(inputs - 1)](const BitRun& run) mutable {
            for (size_t word = 0; word < words_for(run.count); ++word) {
                uint64_t merged = run.inputs[0][word];
                for (size_t i = 0; i < adders.size(); ++i)
                    merged = adders[i](merged, run.inputs[i + 1][word], ones(run.count - 64 * word));
                run.output[word] = merged;
            }
        });
}

}  // namespace

NodeType adder_node() {
    return {"adder",
            Family::operation,
            "Mix bit streams with a one-bit adder, whose output is the mean of two inputs",
            {param::in({Kind::bits, Kind::word}, "two streams; more are merged one after another").list(2)},
            plan};
}

}  // namespace bitrender
