#include "graph/plan/topology.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

namespace bitrender {
namespace {

constexpr size_t none = SIZE_MAX;

/// A circle among links that lead from each node to at most one other.
std::vector<size_t> circle_among(const std::vector<size_t>& links) {
    std::vector<size_t> reached_from(links.size(), none);
    for (size_t start = 0; start < links.size(); ++start) {
        size_t node = start;
        for (; node != none && reached_from[node] == none; node = links[node]) reached_from[node] = start;
        if (node == none || reached_from[node] != start) continue;
        std::vector<size_t> circle{node};
        while (links[circle.back()] != node) circle.push_back(links[circle.back()]);
        return circle;
    }
    return {};
}

}  // namespace

std::vector<std::vector<size_t>> strong_components(const Dependencies& reads,
                                                   const std::vector<size_t>& roots) {
    constexpr size_t unseen = 0;
    constexpr size_t assigned = SIZE_MAX;
    struct Visit {
        size_t node, number, next_edge;
    };
    std::vector<size_t> lowest(reads.size(), unseen);
    std::vector<size_t> finished;  // nodes that wait for the first of their component
    std::vector<Visit> path;
    std::vector<size_t> numbers(reads.size());
    std::vector<std::vector<size_t>> components;
    size_t visits = 0;

    const auto enter = [&](size_t node) {
        lowest[node] = numbers[node] = ++visits;
        path.push_back({node, visits, 0});
    };
    for (const size_t root : roots) {
        if (lowest[root] == unseen) enter(root);
        while (!path.empty()) {
            const Visit visit = path.back();
            if (visit.next_edge < reads[visit.node].size()) {
                const size_t source = reads[visit.node][visit.next_edge];
                if (lowest[source] == unseen) {
                    enter(source);
                } else {
                    lowest[visit.node] = std::min(lowest[visit.node], lowest[source]);
                    ++path.back().next_edge;
                }
                continue;
            }
            path.pop_back();
            finished.push_back(visit.node);
            if (lowest[visit.node] != visit.number) continue;
            auto first = finished.end();
            while (first != finished.begin() && numbers[*(first - 1)] >= visit.number)
                lowest[*--first] = assigned;
            components.emplace_back(first, finished.end());
            finished.erase(first, finished.end());
        }
    }
    return components;
}

bool is_cycle(const Dependencies& reads, const std::vector<size_t>& component) {
    return component.size() > 1 || std::ranges::count(reads[component[0]], component[0]) > 0;
}

Dependencies within(const Dependencies& reads, const std::vector<size_t>& nodes) {
    std::map<size_t, size_t> place_of;
    for (size_t place = 0; place < nodes.size(); ++place) place_of[nodes[place]] = place;
    Dependencies result(nodes.size());
    for (size_t place = 0; place < nodes.size(); ++place) {
        for (const size_t source : reads[nodes[place]]) {
            if (const auto found = place_of.find(source); found != place_of.end())
                result[place].push_back(found->second);
        }
    }
    return result;
}

std::vector<size_t> negative_cycle(const Dependencies& reads, const std::vector<double>& weights) {
    std::vector<double> distance(reads.size());
    std::vector<size_t> before(reads.size(), none);
    for (size_t pass = 0; pass <= reads.size(); ++pass) {
        bool changed = false;
        for (size_t node = 0; node < reads.size(); ++node) {
            for (const size_t source : reads[node]) {
                if (distance[source] + weights[node] >= distance[node]) continue;
                distance[node] = distance[source] + weights[node];
                before[node] = source;
                changed = true;
            }
        }
        if (!changed) break;
        // The shortest ways close a circle only if its weights are negative, and mostly do so early.
        if (std::vector<size_t> cycle = circle_among(before); !cycle.empty()) return cycle;
    }
    return {};
}

}  // namespace bitrender
