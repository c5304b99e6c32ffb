#pragma once

#include <fmt/format.h>
#include <bitrender/error.hpp>

namespace bitrender {

/// Throws an Error with a formatted message.
template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
    throw Error{fmt::format(message, std::forward<Args>(args)...)};
}

/// The message for any exception, with plain words for a lack of memory.
std::string describe_failure(const std::exception& failure);

}  // namespace bitrender
