// Small graphs at 1000 Hz, whose samples can be worked out by hand.
#include "graph/run/engine.hpp"

#include <algorithm>
#include <cmath>

#include "unit/cases.hpp"

using namespace bitrender;

namespace {

using Samples = std::vector<double>;

/// A source that counts from 1 to "length", and then ends. It does not tell its length beforehand.
Plan plan_count(const Setup& setup) {
    Plan plan = per_block(setup.signal(), [last = setup.whole("length"), next = uint64_t{1}](
                                              const Block& block, Buffer& output) mutable {
        output.resize(std::min<size_t>(block.count, last + 1 - next));
        for (double& sample : output.pcm(0)) sample = static_cast<double>(next++);
    });
    plan.pace = Plan::Pace::finite;
    return plan;
}

/// Passes its input on unchanged, but only once it has seen 5 samples more.
Plan plan_lookahead(const Setup& setup) {
    Plan plan = per_block(setup.signal(), [held = Buffer{setup.signal()}, sent = size_t{0}](
                                              const Block& block, Buffer& output) mutable {
        held.append(block.inputs[0]);
        if (held.size() <= sent + 5) return;
        output.append(held, sent, held.size() - 5 - sent);
        sent = held.size() - 5;
    });
    plan.pace = Plan::Pace::own;
    plan.latency = 5.0 / 1000;
    return plan;
}

const Registry& test_nodes() {
    static const Registry registry = [] {
        Registry nodes = builtin_nodes();
        nodes.add(
            {.name = "count", .params = {param::whole("length", 1, {0, 1e6}, "", "")}, .plan = plan_count});
        nodes.add({.name = "lookahead", .params = {param::in({Kind::pcm}, "")}, .plan = plan_lookahead});
        return nodes;
    }();
    return registry;
}

/// The samples of the node "out". With no `count` of them, the render lasts as long as its sources.
Samples play(const std::string& nodes, std::optional<int> count, size_t threads = 1,
             size_t block = SIZE_MAX) {
    Notices notices;
    Overrides overrides;
    if (count) overrides.duration = *count / 1000.0;
    Circuit circuit = build_circuit({R"({"rate": 1000, "output": "out", "nodes": {)" + nodes + "}}"},
                                    overrides, {test_nodes(), notices});
    Samples samples;
    circuit.add_sink(circuit.output, [&](const Buffer& buffer) {
        for (const double sample : buffer.pcm(0)) samples.push_back(sample);
    });
    ThreadPool pool{threads};
    Engine engine{circuit, pool, block};
    while (engine.run_round()) continue;
    return samples;
}

/// Neither the size of a block nor the number of threads may matter.
void check_plays(const std::string& nodes, std::optional<int> count, const Samples& expected) {
    for (const size_t threads : {1, 3}) {
        for (const size_t block : {1, 3, 4096}) {
            INFO(threads, " threads, blocks of ", block);
            const Samples samples = play(nodes, count, threads, block);
            REQUIRE_EQ(samples.size(), expected.size());
            for (size_t i = 0; i < samples.size(); ++i) CHECK_EQ(samples[i], expected[i]);
        }
    }
}

/// An impulse, and its echoes through a node with 5 samples of latency.
std::string echoes(int delay) {
    return R"("x": {"type": "count"}, "out": {"type": "mix", "in": ["x", "late"], "gains": [1, 0.5]},
        "slow": {"type": "lookahead", "in": "out"}, "late": {"type": "delay", "in": "slow", "samples": )" +
           std::to_string(delay) + "}";
}

}  // namespace

TEST_CASE("engine: a duration cuts a source short, or fills it up with silence") {
    const std::string nodes = R"("out": {"type": "count", "length": 4})";
    check_plays(nodes, 2, {1, 2});
    check_plays(nodes, 6, {1, 2, 3, 4, 0, 0});
}

TEST_CASE("engine: with no duration, the longest source ends the render") {
    check_plays(R"("a": {"type": "count", "length": 2}, "b": {"type": "count", "length": 5},
                   "out": {"type": "mix", "in": ["a", "b"]})",
                {}, {2, 4, 3, 4, 5});
}

TEST_CASE("engine: nodes may be written in any order, and one may feed several") {
    check_plays(
        R"("out": {"type": "multiply", "in": ["x", "y"]}, "y": {"type": "gain", "in": "x", "offset": 1},
                   "x": {"type": "count", "length": 4})",
        {}, {2, 6, 12, 20});
}

TEST_CASE("engine: a delay starts with zeros") {
    check_plays(R"("x": {"type": "count", "length": 9}, "out": {"type": "delay", "in": "x", "samples": 2})",
                5, {0, 0, 1, 2, 3});
}

TEST_CASE("engine: a loop of one sample is a running sum") {
    check_plays(R"("x": {"type": "count", "length": 6}, "out": {"type": "mix", "in": ["x", "before"]},
                   "before": {"type": "delay", "in": "out"})",
                {}, {1, 3, 6, 10, 15, 21});
}

TEST_CASE("engine: a signal drives a parameter sample by sample") {
    check_plays(
        R"("x": {"type": "count", "length": 4}, "out": {"type": "gain", "in": "x", "factor": {"from": "x"}})",
        {}, {1, 4, 9, 16});
}

TEST_CASE("engine: a slower clock keeps its place in time") {
    check_plays(R"("x": {"type": "count", "length": 8}, "slow": {"type": "hold", "in": "x", "rate": 250},
                   "out": {"type": "hold", "in": "slow", "rate": 1000})",
                {}, {1, 1, 1, 1, 5, 5, 5, 5});
}

TEST_CASE("latency: a node is flushed at the end, even if the sound is shorter than its latency") {
    check_plays(R"("x": {"type": "count", "length": 3}, "out": {"type": "lookahead", "in": "x"})", {},
                {1, 2, 3});
}

TEST_CASE("latency: branches line up again") {
    check_plays(R"("x": {"type": "count", "length": 7}, "a": {"type": "lookahead", "in": "x"},
                   "b": {"type": "lookahead", "in": "a"}, "out": {"type": "mix", "in": ["x", "a", "b"]})",
                {}, {3, 6, 9, 12, 15, 18, 21});
}

TEST_CASE("latency: it does not lengthen a loop") {
    Samples expected(21);
    for (int echo = 0; echo < 3; ++echo) expected[10 * echo] = std::ldexp(1, -echo);
    check_plays(echoes(10), 21, expected);
}

TEST_CASE("latency: a loop whose delay cannot hold it is refused") {
    check_contains(error_of([] { play(echoes(5), 21); }), "at least");
}

TEST_CASE("engine: a loop with no delay is refused") {
    const std::string nodes = R"("a": {"type": "gain", "in": "out"}, "out": {"type": "gain", "in": "a"})";
    check_contains(error_of([&] { play(nodes, 5); }), "delay");
}
