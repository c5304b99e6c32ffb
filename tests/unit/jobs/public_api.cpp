// Uses the library as a program does, through include/bitrender alone.
#include <algorithm>
#include <bitrender/convert.hpp>

#include "unit/cases.hpp"

using namespace bitrender;
using namespace std::literals;

namespace {

/// Four samples of one value, which may be set as "level".
GraphSource steady() {
    return {R"({"rate": 8000, "duration": 0.0005, "params": {"level": 0.25}, "output": "a",
                "nodes": {"a": {"type": "constant", "value": "$level"}}})"};
}

RenderOptions at_level(double level) {
    return {.overrides = {.settings = {{"level", level}}}, .output = {.bits = "16", .dither = false}};
}

/// A 16-bit mono WAV file at 8000 Hz.
std::string wav(const std::string& samples, char claimed_bytes = 8) {
    return "RIFF"s + static_cast<char>(36 + claimed_bytes) +
           "\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\x40\x1F\0\0\x80\x3E\0\0\2\0\x10\0data"s + claimed_bytes +
           "\0\0\0"s + samples;
}

Registry with_node(Plan (*plan)(const Setup&)) {
    Registry registry = builtin_nodes();
    registry.add(
        {.name = "own",
         .family = NodeType::Family::operation,
         .params = {param::in({Kind::pcm}, "the sound"), param::real("by", 1, {0, 1}, "", "a factor")},
         .plan = plan});
    return registry;
}

GraphSource through_own_node() {
    return {R"({"rate": 8000, "duration": 0.0005, "output": "b",
                "nodes": {"a": {"type": "constant", "value": 1, "channels": 2}, "b": {"type": "own", "in": "a"}}})"};
}

Plan plan_running_sum(const Setup& setup) {
    return per_channel(setup.signal(), [by = setup.real("by"), sum = 0.0](const Channel& channel) mutable {
        for (size_t i = 0; i < channel.count; ++i) {
            sum += by * channel.pcm()[i];
            channel.pcm_out()[i] = sum;
        }
    });
}

Plan plan_failure(const Setup& setup) {
    return per_block(setup.signal(), [](const Block& block, Buffer&) {
        if (block.position > 0) throw Error{"out of tape"};
    });
}

}  // namespace

TEST_CASE("render: it writes the samples, and reports the file") {
    const ScratchFolder folder;
    const Report report = render(steady(), folder / "a.wav", at_level(0.5));
    CHECK_EQ(folder.read("a.wav"), wav("\0\x40\0\x40\0\x40\0\x40"s));
    REQUIRE_EQ(report.files.size(), 1);
    CHECK_EQ(report.files[0].path, folder / "a.wav");
    CHECK_EQ(report.files[0].format, "wav");
    CHECK_EQ(report.files[0].bits, "16");
    CHECK_EQ(report.files[0].samples, 4);
    CHECK_UNARY(report.notices.empty());
}

TEST_CASE("render: overrides change a preset's parameters and duration") {
    const ScratchFolder folder;
    RenderOptions options{.overrides = {.duration = 4.0 / 44'100}, .output = {.bits = "16", .dither = false}};
    options.overrides.set("frequency=11025");
    options.overrides.set("amplitude=0.5");
    render(load_graph("preset:tone"), folder / "a.raw", options);
    CHECK_EQ(folder.read("a.raw"), "\0\0\0\x40\0\0\0\xC0"s);
}

TEST_CASE("render: a GraphError holds every mistake, each with its place") {
    const ScratchFolder folder;
    std::string places;
    try {
        render({R"({"duration": 1, "output": "b", "nodes": {
                    "a": {"type": "osc", "duty": 2}, "b": {"type": "gain", "in": "a", "factr": 1}}})"},
               folder / "a.wav");
    } catch (const GraphError& error) {
        for (const Problem& problem : error.problems()) places += problem.place + " ";
    }
    CHECK_EQ(places, "nodes.a.duty nodes.b.factr ");
    CHECK_EQ(folder.names(), "");
}

TEST_CASE("render: progress never goes back") {
    const ScratchFolder folder;
    std::vector<double> shares;
    const auto note = [&](const Progress& progress) { shares.push_back(progress.share.value_or(-1)); };
    render(steady(), folder / "a.wav", {.overrides = {.duration = 1}},
           {.block_size = 1000, .on_progress = note});
    REQUIRE_GT(shares.size(), 1);
    CHECK_UNARY(std::ranges::is_sorted(shares));
    CHECK_GE(shares.front(), 0);
    CHECK_LE(shares.back(), 1);
}

TEST_CASE("strict: clipping is counted and warned of, or fails the job and keeps the earlier file") {
    const ScratchFolder folder;
    RenderOptions options = at_level(2);
    const Report report = render(steady(), folder / "a.raw", options);
    CHECK_EQ(report.clipped, 4);
    CHECK_UNARY(report.notices.at(0).level == Notice::Level::warning);
    CHECK_EQ(folder.read("a.raw"), "\xFF\x7F\xFF\x7F\xFF\x7F\xFF\x7F");

    options.output.strict = true;
    check_contains(error_of([&] { render(steady(), folder.write("a.raw", "earlier"), options); }), "clip");
    CHECK_EQ(folder.read("a.raw"), "earlier");
    CHECK_EQ(folder.names(), "a.raw");
}

TEST_CASE("strict: an input that is cut short is converted with a warning, or not at all") {
    const ScratchFolder folder;
    const std::string input = folder.write("in.wav", wav("aabbccdd", 20));
    CHECK_UNARY(convert(input, folder / "a.raw").notices.at(0).level == Notice::Level::warning);
    CHECK_EQ(folder.read("a.raw"), "aabbccdd");
    check_contains(error_of([&] { convert(input, folder / "b.raw", {.output = {.strict = true}}); }),
                   "in.wav");
    CHECK_EQ(folder.names(), "a.raw in.wav");
}

TEST_CASE("convert: a change of container keeps every sample") {
    const ScratchFolder folder;
    const std::string samples = "\0\x80\xFF\x7F\1\0\xFF\xFF"s;
    const std::string input = folder.write("in.wav", wav(samples));
    for (const char* name : {"a.wav", "a.flac", "a.aiff", "a.wv"}) {
        convert(input, folder / name, {.output = {.strict = true}});
        convert(folder / name, folder / "back.raw");
        CHECK_EQ(folder.read("back.raw"), samples);
    }
}

TEST_CASE("convert: start and duration cut to the sample") {
    const ScratchFolder folder;
    convert(folder.write("in.wav", wav("aabbccdd")), folder / "a.raw",
            {.start = 1.0 / 8000, .duration = 2.0 / 8000});
    CHECK_EQ(folder.read("a.raw"), "bbcc");
}

TEST_CASE("convert: headerless DSD is read and written in the layout that is asked for") {
    const ScratchFolder folder;
    const std::string input = folder.write("in", "\x01\x02\x03\x04");
    const InputOptions stereo{.format = "raw-dsd", .rate = 2'822'400, .channels = 2};
    const std::pair<OutputOptions, const char*> rows[] = {
        {{.format = "raw-dsd", .bit_order = "lsb"}, "\x80\x40\xC0\x20"},
        {{.format = "raw-dsd", .layout = "u16be"}, "\x01\x03\x02\x04"},
        {{.format = "raw-dsd", .layout = "u16le"}, "\x03\x01\x04\x02"},
    };
    for (const auto& row : rows) {
        convert(input, folder / "out", {.input = stereo, .output = row.first});
        CHECK_EQ(folder.read("out"), row.second);
    }
}

TEST_CASE("convert: an option that is wrong, or has no effect, is refused with its cause") {
    const ScratchFolder folder;
    const std::string input = folder.write("in.wav", wav("aabbccdd"));
    const std::pair<OutputOptions, const char*> rows[] = {
        {{.format = "wave9"}, "wave9"},     {{.bits = "17"}, "--bits: \"17\" is no sample depth"},
        {{.quality = "best"}, "--quality"}, {{.layout = "u8"}, "--layout"},
        {{.tags = {"TITLE"}}, "--tag"},
    };
    check_contains(error_of([&] { convert(input, folder / "a.dsf", {.output = {.quality = "good"}}); }),
                   "--quality good");
    check_contains(error_of([&] { convert(input, folder / "a.wav", {.input = {.bits = "17"}}); }),
                   "--in-bits");
    for (const auto& row : rows)
        check_contains(error_of([&] { convert(input, folder / "a.wav", {.output = row.first}); }),
                       row.second);
    CHECK_EQ(folder.names(), "in.wav");
}

TEST_CASE("convert: the output never replaces the input") {
    const ScratchFolder folder;
    const std::string input = folder.write("in.wav", wav("aabbccdd"));
    check_contains(error_of([&] { convert(input, folder / "./in.wav", {.output = {.bits = "8"}}); }),
                   "input");
    CHECK_EQ(folder.read("in.wav"), wav("aabbccdd"));
}

TEST_CASE("a registered node: each channel keeps its own state from block to block") {
    const ScratchFolder folder;
    const Registry registry = with_node(plan_running_sum);
    const RenderOptions options{.overrides = {.settings = {{"b.by", 1.0 / 32768}}},
                                .output = {.bits = "16", .dither = false}};
    render(through_own_node(), folder / "a.raw", options, {.block_size = 3, .registry = &registry});
    CHECK_EQ(folder.read("a.raw"), "\1\0\1\0\2\0\2\0\3\0\3\0\4\0\4\0"s);
}

TEST_CASE("a registered node: its table is enforced, and its name is its own") {
    const ScratchFolder folder;
    Registry registry = with_node(plan_running_sum);
    const RenderOptions too_much{.overrides = {.settings = {{"b.by", 2}}}};
    check_contains(
        error_of([&] { render(through_own_node(), folder / "a.wav", too_much, {.registry = &registry}); }),
        "0 to 1");
    check_contains(error_of([&] { render(through_own_node(), folder / "a.wav"); }), "no node type \"own\"");
    CHECK_THROWS(registry.add({.name = "OWN"}));
}

TEST_CASE("a registered node: its failure on any thread reaches the caller, and leaves no file") {
    const ScratchFolder folder;
    const Registry registry = with_node(plan_failure);
    for (const size_t jobs : {1, 3}) {
        const RunOptions run{.jobs = jobs, .block_size = 1, .registry = &registry};
        check_contains(error_of([&] { render(through_own_node(), folder / "a.wav", {}, run); }),
                       "out of tape");
    }
    CHECK_EQ(folder.names(), "");
}
