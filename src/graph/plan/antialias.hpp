#pragma once

#include "graph/parse/document.hpp"

namespace bitrender {

/// Rewrites each node that has "antialias" set. It and the oscillators that feed it run at that many
/// times their rate, other sources are upsampled, and a downsampler takes the node's name, so that its
/// readers need no change.
void expand_antialias(Document& document, const Registry& registry);

}  // namespace bitrender
