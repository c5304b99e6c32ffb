#include "nodes/common/param_checks.hpp"

#include "nodes/common/basics.hpp"

namespace bitrender {

void require_within_width(const Setup& setup, std::string_view param, unsigned width) {
    const Number& number = setup.data(param).number();
    if (number.whole.value_or(0) <= WideInt{ones(width)}) return;
    setup.refuse(
        param, fmt::format("the {} {} is outside 0 to {} (bit positions 0 to {}), as the width is {}", param,
                           number.to_string(), ones(width), width - 1, counted(width, "bit")));
}

void require_at_most_one(const Setup& setup, std::initializer_list<std::string_view> params) {
    std::string_view first;
    for (const std::string_view param : params) {
        if (!setup.given(param)) continue;
        if (!first.empty())
            setup.refuse(param, fmt::format(R"(give either "{}" or "{}", not both)", first, param));
        first = param;
    }
}

void require_memory(const Setup& setup, std::string_view param, double bytes) {
    if (bytes <= limits::delay_bytes) return;
    setup.refuse(param,
                 fmt::format("this would take {:.0f} MiB of memory, past the limit of {} MiB; shorten it",
                             bytes / 0x1p20, limits::delay_bytes >> 20));
}

}  // namespace bitrender
