#include "jobs/common/option_parsing.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

/// Puts the flag's name in front of any error that `parse` throws.
template <class Parse>
auto naming_flag(std::string_view flag, const Parse& parse) {
    try {
        return parse();
    } catch (const Error& error) {
        fail("{}: {}", flag, error.what());
    }
}

}  // namespace

size_t index_of_choice(std::string_view flag, const std::string& value,
                       const std::vector<std::string>& names) {
    const auto found = std::ranges::find(names, lower(value));
    if (found == names.end()) fail("{} {}: choose {}", flag, value, one_of(names));
    return found - names.begin();
}

std::optional<Depth> parse_depth(std::string_view flag, const std::string& value) {
    if (value.empty()) return {};
    return naming_flag(flag, [&] { return Depth::parse(value); });
}

DsdLayout parse_layout(std::string_view prefix, const std::string& layout, const std::string& bit_order) {
    // The layout is read alone first, so that an error is laid to the right flag.
    naming_flag(fmt::format("{}layout", prefix), [&] { return DsdLayout::parse(layout, ""); });
    return naming_flag(fmt::format("{}bit-order", prefix),
                       [&] { return DsdLayout::parse(layout, bit_order); });
}

void refuse_unused_area(const InputOptions& options, const SoundInfo& info) {
    if (!options.area.empty() && !info.disc) fail("--area has no effect except on an SACD image; remove it");
}

void check_input_options(const InputOptions& options) {
    if (!options.area.empty()) index_of_choice("--area", options.area, {"stereo", "multichannel"});
    parse_depth("--in-bits", options.bits);
    parse_layout("--in-", options.layout, options.bit_order);
}

}  // namespace bitrender
