#pragma once

namespace bitrender {

/// Of the delta-sigma modulator.
enum class Quality { standard, best, sacd };

}  // namespace bitrender
