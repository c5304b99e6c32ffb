#pragma once

#include "cli/command.hpp"

namespace bitrender::cli {

constexpr std::string_view tagline = "render and convert sound made of bits";
constexpr std::string_view exit_statuses =
    "0 done; 1 a comparison differed, or some job of many failed; 2 any other error";

std::string overview();
std::string help_of(const Command& command);
/// "-o, --output FILE".
std::string usage_of(const Flag& flag);

}  // namespace bitrender::cli
