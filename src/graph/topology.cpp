#include "graph/topology.hpp"

#include <algorithm>
#include <cstdint>

namespace bitrender {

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

std::vector<size_t> negative_cycle(const Dependencies& reads, const std::vector<size_t>& component,
                                   const std::vector<double>& weights) {
    constexpr size_t none = SIZE_MAX;
    std::vector<double> distance(reads.size(), 1e300);
    std::vector<size_t> before(reads.size(), none);
    for (const size_t node : component) distance[node] = 0;
    size_t changed = none;
    for (size_t pass = 0; pass <= component.size(); ++pass) {
        changed = none;
        for (const size_t node : component) {
            for (const size_t source : reads[node]) {
                if (distance[source] + weights[node] >= distance[node]) continue;
                distance[node] = distance[source] + weights[node];
                before[node] = source;
                changed = node;
            }
        }
        if (changed == none) return {};
    }
    for (size_t step = 0; step < component.size(); ++step) changed = before[changed];
    std::vector<size_t> cycle{changed};
    while (before[cycle.back()] != changed) cycle.push_back(before[cycle.back()]);
    return cycle;
}

}  // namespace bitrender
