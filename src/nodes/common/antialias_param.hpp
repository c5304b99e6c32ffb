#pragma once

#include <bitrender/params.hpp>

namespace bitrender {

/// A node with this row gets alias reduction from graph/plan/antialias.cpp, with no code of its own.
inline Param antialias_param() {
    return param::whole("antialias", 1, {1, 1024}, "",
                        "run this and its oscillators at so many times the rate, and filter down; true is 64")
        .switched(64);
}

}  // namespace bitrender
