#pragma once

#include <bitrender/render.hpp>

#include "io/tags/tags.hpp"

namespace bitrender {

/// --no-tags, --tag and --cover.
void apply_tag_options(const OutputOptions& options, Tags& tags);

}  // namespace bitrender
