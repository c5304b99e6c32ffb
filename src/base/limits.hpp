// What bitrender refuses. Each limit lies well above real use, and docs/limits.md lists them all.
#pragma once

#include <cstddef>
#include <cstdint>

namespace bitrender::limits {

constexpr size_t text_file_bytes = 8 << 20;  // a graph or a cue sheet
constexpr size_t json_values = 1'000'000;
constexpr size_t nesting = 64;  // of JSON and of brackets in an expression
constexpr size_t expression_terms = 2'000;
constexpr size_t nodes = 10'000;
constexpr size_t nested_graphs = 8;
constexpr size_t nested_nodes = 50'000;    // in all the different graphs that one graph plays
constexpr size_t nested_copies = 250'000;  // the same nodes, counted once for each node that plays them
constexpr size_t nested_builds = 500'000;  // subgraphs and distinct notes, at any depth
constexpr size_t notes = 100'000;
constexpr size_t sounding_notes = 1'024;  // in one node, with those that its instrument plays
constexpr size_t channels = 256;
constexpr uint64_t rate = 200'000'000;
constexpr uint64_t rate_ratio = 65'536;  // the factor by which one node may raise the rate
constexpr double seconds = 1e7;
constexpr size_t cells = 1 << 22;
constexpr size_t oscillators = 65'536;
constexpr uint64_t delay_bytes = 512 << 20;
constexpr size_t tag_bytes = 64 << 20;
constexpr uint64_t batch_jobs = 10'000'000;
constexpr size_t threads = 1'024;

}  // namespace bitrender::limits
