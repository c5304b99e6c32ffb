#pragma once

#include <bitrender/params.hpp>

namespace bitrender {

/// A node with this row gets alias reduction from graph/plan/antialias.cpp, with no code of its own.
inline Param antialias_param() {
    return param::whole("antialias", 1, {1, 1024}, "",
                        "reduce aliasing: run this node and its oscillators at this multiple of the rate, "
                        "then downsample; true means 64")
        .switched(64);
}

}  // namespace bitrender
