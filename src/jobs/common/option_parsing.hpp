// Reads the strings of the public option structs, so that a bad one is refused under its option's name.
#pragma once

#include <bitrender/input.hpp>

#include "io/sound/dsd_bytes.hpp"
#include "io/sound/pcm_bytes.hpp"
#include "io/sound/sound.hpp"

namespace bitrender {

/// The place of `value` among `names`, in any letter case. Throws if it is none of them.
size_t index_of_choice(std::string_view flag, const std::string& value,
                       const std::vector<std::string>& names);

/// `names` lists the enum's values in their order. Returns nothing for an empty value.
template <class Choice>
std::optional<Choice> parse_choice(std::string_view flag, const std::string& value,
                                   const std::vector<std::string>& names) {
    if (value.empty()) return {};
    return static_cast<Choice>(index_of_choice(flag, value, names));
}

/// Returns nothing for an empty value.
std::optional<Depth> parse_depth(std::string_view flag, const std::string& value);
/// `prefix` starts the names of both flags: "--" for --layout and --bit-order, or "--in-".
DsdLayout parse_layout(std::string_view prefix, const std::string& layout, const std::string& bit_order);

void refuse_unused_area(const InputOptions& options, const SoundInfo& info);
/// Refuses a bad area, depth, layout or bit order before any input is opened.
void check_input_options(const InputOptions& options);

}  // namespace bitrender
