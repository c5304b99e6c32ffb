// --start: a stretch of a render. All that comes before it is still computed, since the sound depends on it.
#pragma once

#include <bitrender/render.hpp>

#include "graph/plan/circuit.hpp"
#include "jobs/common/excerpt.hpp"

namespace bitrender {

Excerpt excerpt_of(const RenderOptions& options);
/// The overrides of the whole render. It keeps the graph's own length, unless the stretch ends later.
Overrides overrides_of_whole(const GraphSource& graph, const RenderOptions& options,
                             const Registry& registry);
/// Throws if a render of this length has nothing in the excerpt.
void require_sound_in(const Excerpt& excerpt, Duration whole);
/// Ends the circuit as soon after the excerpt as leaves the excerpt's samples as they are.
void stop_after(const Excerpt& excerpt, Circuit& circuit);

}  // namespace bitrender
