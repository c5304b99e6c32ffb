#pragma once

#include <bitrender/processor.hpp>

#include "io/sound/sound.hpp"

namespace bitrender {

/// A source that plays a reader, which must outlive the render.
Plan plan_reading(Reader& reader);

}  // namespace bitrender
