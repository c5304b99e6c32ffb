// --start: a stretch of a render. All that comes before it is still computed, since the sound depends on it.
#pragma once

#include <bitrender/render.hpp>

#include "graph/plan/circuit.hpp"
#include "jobs/common/excerpt.hpp"

namespace bitrender {

/// The render that a stretch is a part of.
struct WholeRender {
    Overrides overrides;  ///< that it was built with
    Circuit circuit;
};

Excerpt excerpt_of(const RenderOptions& options);
/// It has the graph's own length. If the graph has none, or a shorter "duration", it ends with the stretch.
WholeRender build_whole(const GraphSource& graph, const RenderOptions& options, const BuildContext& context);
/// Throws if a render of this length has nothing in the excerpt.
void require_sound_in(const Excerpt& excerpt, Duration whole);
/// Ends the circuit as soon after the excerpt as leaves the excerpt's samples as they are.
void stop_after(const Excerpt& excerpt, Circuit& circuit);

}  // namespace bitrender
