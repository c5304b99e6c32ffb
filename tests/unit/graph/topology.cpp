// Each function is held to a plain reference on random graphs of six nodes.
#include "graph/plan/topology.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "signal/random.hpp"
#include "unit/cases.hpp"

using namespace bitrender;

namespace {

constexpr size_t node_count = 6;
constexpr uint64_t graph_count = 100;
using Distances = std::array<std::array<double, node_count>, node_count>;

Dependencies random_graph(uint64_t seed) {
    Dependencies reads(node_count);
    for (size_t link = 0; link < node_count * node_count; ++link) {
        if (Random{seed}.uniform(link) < 0.22) reads[link / node_count].push_back(link % node_count);
    }
    return reads;
}

/// The lightest way of one link or more from each node to each, by Floyd and Warshall's method.
Distances distances(const Dependencies& reads, const std::vector<double>& weights = {1, 1, 1, 1, 1, 1}) {
    Distances way;
    for (size_t from = 0; from < node_count; ++from) {
        way[from].fill(HUGE_VAL);
        for (const size_t to : reads[from]) way[from][to] = weights[from];
    }
    for (size_t via = 0; via < node_count; ++via) {
        for (auto& from : way) {
            for (size_t to = 0; to < node_count; ++to)
                from[to] = std::min(from[to], from[via] + way[via][to]);
        }
    }
    return way;
}

}  // namespace

TEST_CASE("topology: nodes share a component if they reach each other, and follow what they read") {
    for (uint64_t seed = 0; seed < graph_count; ++seed) {
        INFO(seed);
        const Dependencies reads = random_graph(seed);
        const Distances way = distances(reads);
        const auto components = strong_components(reads, {0, 1, 2, 3, 4, 5});
        std::array<size_t, node_count> place{};
        for (size_t i = 0; i < components.size(); ++i) {
            for (const size_t node : components[i]) place[node] = i;
            CHECK_EQ(is_cycle(reads, components[i]), std::isfinite(way[components[i][0]][components[i][0]]));
        }
        for (size_t a = 0; a < node_count; ++a) {
            for (size_t b = 0; b < a; ++b)
                CHECK_EQ(place[a] == place[b], std::isfinite(way[a][b] + way[b][a]));
            for (const size_t source : reads[a]) CHECK_LE(place[source], place[a]);
        }
    }
}

TEST_CASE("topology: what the roots depend on is included once, and nothing else") {
    for (uint64_t seed = 0; seed < graph_count; ++seed) {
        INFO(seed);
        const Dependencies reads = random_graph(seed);
        const Distances way = distances(reads);
        std::array<int, node_count> times{};
        for (const auto& component : strong_components(reads, {0})) {
            for (const size_t node : component) ++times[node];
        }
        for (size_t node = 0; node < node_count; ++node)
            CHECK_EQ(times[node], node == 0 || std::isfinite(way[0][node]) ? 1 : 0);
    }
}

TEST_CASE("topology: a negative cycle is found exactly when there is one") {
    const std::vector<double> weights{2, -3, 1, 0, -1, 3};
    uint64_t found = 0;
    for (uint64_t seed = 0; seed < graph_count; ++seed) {
        INFO(seed);
        const Dependencies reads = random_graph(seed);
        const Distances way = distances(reads, weights);
        bool exists = false;
        for (size_t node = 0; node < node_count; ++node) exists |= way[node][node] < 0;
        const std::vector<size_t> cycle = negative_cycle(reads, weights);
        double sum = 0;
        for (const size_t node : cycle) sum += weights[node];
        CHECK_EQ(cycle.empty(), !exists);
        CHECK_EQ(sum < 0, exists);
        found += exists ? 1 : 0;
    }
    CHECK_GT(found, 20);
    CHECK_LT(found, 80);
}

TEST_CASE("topology: a part of a graph is numbered anew") {
    const Dependencies expected{{1}, {0, 1}};
    CHECK_UNARY(within({{1}, {0, 3, 1}, {1}, {1, 2}}, {3, 1}) == expected);
}

TEST_CASE("topology: a long chain does not exhaust the stack") {
    Dependencies chain(100'000);
    for (size_t node = 1; node < chain.size(); ++node) chain[node] = {node - 1};
    CHECK_EQ(strong_components(chain, {chain.size() - 1}).size(), chain.size());
}
