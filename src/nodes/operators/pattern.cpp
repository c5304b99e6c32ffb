#include <bitrender/bit_stream.hpp>
#include "dsp/bits/bit_operators.hpp"
#include "nodes/common/basics.hpp"
#include "nodes/common/param_checks.hpp"

namespace bitrender {
namespace {

enum class Mode { match, flip, change };

Plan plan(const Setup& setup) {
    const auto mode = setup.choice<Mode>("mode");
    const unsigned length = setup.whole("length");
    if (mode == Mode::change) setup.refuse_unused({"length", "pattern"}, "on the change detector");
    require_within_width(setup, "pattern", length);
    return per_bit_stream(
        setup, 1,
        [mode, length, id = setup.control("pattern"), finder = PatternFinder{}](const BitRun& run) mutable {
            const Control<uint64_t> pattern = run.channel.whole(id);
            const size_t step = pattern.moves() ? run.bits_per_sample : 64;
            for (size_t first = 0; first < run.count; first += step) {
                const size_t count = std::min(step, run.count - first);
                const uint64_t bits = read_bits(run.inputs[0], first, count);
                const uint64_t found = mode == Mode::change
                                           ? finder.change(bits, count)
                                           : finder.match(bits, count, length, pattern[first / step]);
                write_bits(run.output, first, count, mode == Mode::flip ? bits ^ found : found);
            }
        });
}

}  // namespace

NodeType pattern_node() {
    return {"pattern",
            Family::operation,
            "Detect a pattern in the latest bits, or detect every change",
            {param::in({Kind::bits, Kind::word}, "the bits or words"),
             param::choice("mode", "match flip change",
                           "match is high where the pattern occurs; flip inverts the input there; change is "
                           "high where a bit differs from the previous one"),
             param::whole("length", 3, word_widths, "bits", "the length of the pattern"),
             param::whole("pattern", 0, param::any_word, "",
                          "the bits to look for, as a number with the latest bit lowest")
                 .moving()},
            plan};
}

}  // namespace bitrender
