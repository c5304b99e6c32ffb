#include <bitrender/render.hpp>

namespace bitrender {

std::string_view version() {
    return BITRENDER_VERSION;
}

}  // namespace bitrender
