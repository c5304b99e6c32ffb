// Nodes as another program would write them: no header of src/ is included here.
#include <bitrender/bit_stream.hpp>
#include <bitrender/frames.hpp>
#include <bitrender/render.hpp>
#include <utility>

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

using Numbers = std::vector<double>;

/// Delays the stream by one bit, across samples and blocks.
Plan plan_late(const Setup& setup) {
    return per_bit_stream(setup, setup.inputs().size(), [last = false](const BitRun& run) mutable {
        generate_bits(run.output, run.count,
                      [&](size_t i) { return std::exchange(last, get_bit(run.inputs[0], i)); });
    });
}

Plan plan_reverse(const Setup& setup) {
    return per_frame(setup.signal(), [](const Block&, const Frame& frame, std::span<double> row) {
        std::ranges::reverse_copy(frame.values, row.begin());
    });
}

/// Keeps the samples of its input in `heard`, and outputs silence.
Plan plan_listen(const Setup& setup, Numbers& heard) {
    return per_channel(setup.signal(Kind::pcm), [&heard, kind = setup.signal().kind](const Channel& channel) {
        for (size_t i = 0; i < channel.count; ++i) {
            if (kind == Kind::pcm) {
                heard.push_back(channel.pcm()[i]);
            } else if (kind == Kind::word) {
                heard.push_back(static_cast<double>(channel.words()[i]));
            } else {
                heard.push_back(get_bit(channel.words(), i) ? 1 : 0);
            }
        }
    });
}

/// The first three samples of the node "out".
Numbers samples_of(const std::string& nodes) {
    Numbers heard;
    const Param in = param::in({Kind::pcm, Kind::bits, Kind::word, Kind::frames}, "any signal");
    const auto family = NodeType::Family::operation;
    Registry registry = builtin_nodes();
    registry.add({"late", family, "", {in, param::input("other", in.kinds, ""), pcm_width()}, plan_late});
    registry.add({"reverse", family, "", {in}, plan_reverse});
    registry.add({"listen", family, "", {in}, [&](const Setup& setup) { return plan_listen(setup, heard); }});
    const std::string graph = R"({"rate": 1000, "duration": 0.003, "output": "ear", "nodes": {)" + nodes +
                              R"(, "ear": {"type": "listen", "in": "out"}}})";
    const ScratchFolder folder;
    render({graph}, folder / "out.wav", {}, {.registry = &registry});
    return heard;
}

}  // namespace

TEST_CASE("per_bit_stream: one kernel serves bits, words and PCM") {
    const std::string late = R"(, "out": {"type": "late", "in": "a"})";
    CHECK(samples_of(R"("a": {"type": "constant", "kind": "bits", "value": 1})" + late) == Numbers{0, 1, 1});
    // 0101 0101 0101 becomes 0010 1010 1010.
    CHECK(samples_of(R"("a": {"type": "constant", "width": 4, "value": 5})" + late) == Numbers{2, 10, 10});
    CHECK(
        samples_of(
            R"("a": {"type": "constant", "value": 0.625}, "out": {"type": "late", "in": "a", "width": 4})") ==
        Numbers{2.0 / 8, -6.0 / 8, -6.0 / 8});
}

TEST_CASE("per_bit_stream: inputs that it cannot serialise alike are refused") {
    const auto error = [](const std::string& keys) {
        return error_of([&] {
            samples_of(R"("pcm": {"type": "constant"}, "bits": {"type": "constant", "kind": "bits"},)"
                       R"("cells": {"type": "eca"}, "out": {"type": "late", )" +
                       keys + "}");
        });
    };
    check_contains(error(R"("in": "cells")"), "not on frames");
    check_contains(error(R"("in": "bits", "other": "pcm")"), "one kind and width");
}

TEST_CASE("per_frame: each frame becomes one frame, at its own tick") {
    // Rule 170 moves every cell one place to the left: 1000, 0001, 0010.
    CHECK(samples_of(R"("a": {"type": "eca", "cells": 4, "rule": 170, "init": "1000", "step_rate": 1000},)"
                     R"("b": {"type": "reverse", "in": "a"}, "out": {"type": "pack", "in": "b"})") ==
          Numbers{0b0001, 0b1000, 0b0100});
}
