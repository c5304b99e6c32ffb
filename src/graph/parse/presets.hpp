#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

struct Preset {
    std::string_view name;
    std::string_view text;
};

/// The files of presets/, built into the library by cmake/presets.cmake.
std::span<const Preset> presets();
/// The text of presets/groups.txt: on each line a family, a colon, and the names of some of its presets.
std::string_view preset_groups();

constexpr std::string_view preset_prefix = "preset:";
/// Throws, with a suggestion, if there is none of that name.
const Preset& find_preset(std::string_view name);

}  // namespace bitrender
