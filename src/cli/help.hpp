#pragma once

#include "cli/command.hpp"

namespace bitrender::cli {

constexpr std::string_view tagline = "render and convert sound made of bits";
constexpr std::string_view exit_statuses =
    "0 on success; 1 if a comparison found a difference, or some jobs failed; 2 on any other error";

std::string overview();
std::string help_of(const Command& command);
/// What a flag does, and whether it may be repeated.
std::string help_of(const Flag& flag);
/// Such as "-o, --output FILE".
std::string usage_of(const Flag& flag);

}  // namespace bitrender::cli
