#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace bitrender {

/// A rule in Life's notation. State 0 is dead and 1 alive. A cell that does not survive passes through all
/// the higher states, and then is dead.
struct LifeRule {
    static constexpr size_t most_states = 256;

    std::vector<uint8_t> births, survivals;  ///< numbers of living neighbours
    size_t states = 2;

    /// Reads "B3/S23" or "B2/S/C3", in any letter case. Returns nothing for any other text.
    static std::optional<LifeRule> parse(std::string_view text);
    /// Reads the older form without letters, which has the survivals first: "23/3" or "/2/3".
    static std::optional<LifeRule> parse_unlettered(std::string_view text);
};

}  // namespace bitrender
