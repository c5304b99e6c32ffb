// Plain graph theory on numbered nodes.
#pragma once

#include <cstddef>
#include <vector>

namespace bitrender {

/// For each node, the nodes that it reads.
using Dependencies = std::vector<std::vector<size_t>>;

/// Groups the nodes that lie on common cycles (Tarjan's method). Each group follows all that it reads.
/// Only what `roots` depend on is included.
std::vector<std::vector<size_t>> strong_components(const Dependencies& reads,
                                                   const std::vector<size_t>& roots);

bool is_cycle(const Dependencies& reads, const std::vector<size_t>& component);

/// The links among some of the nodes, which are numbered anew by their place in the list.
Dependencies within(const Dependencies& reads, const std::vector<size_t>& nodes);

/// The nodes of one cycle whose weights add up to less than zero, or none (Bellman and Ford's method).
std::vector<size_t> negative_cycle(const Dependencies& reads, const std::vector<double>& weights);

}  // namespace bitrender
