// "Was that all of it?" Each reader states what it knows, and judge() alone turns that into warnings.
#pragma once

#include <bitrender/signal.hpp>
#include <vector>

namespace bitrender {

struct Integrity {
    struct Damage {
        std::string_view parts;  ///< "frames", "blocks"
        std::optional<Position> first_at;
        bool is_filled = false;  ///< with silence, so that what follows keeps its place

        bool operator==(const Damage&) const = default;
    };

    std::optional<Position> promised;  ///< samples, by the header
    std::optional<Position> found;     ///< samples, once they have been measured or read to the end
    uint64_t missing_bytes = 0;        ///< that the header counts, but the file lacks
    uint64_t surplus_bytes = 0;        ///< of sound past the end that the header gives; they are read too
    uint64_t unread_bytes = 0;         ///< after the sound, and neither sound nor tags
    std::optional<Damage> damage;      ///< the first that was met
    std::optional<Position> stuck_at;  ///< where DSD first holds one value for long, as in a blank sector
    bool lacks_end = false;            ///< in a format that marks its end
    bool has_more_streams = false;
    bool fails_checksum = false;

    void add_damage(const Damage& met) { damage = damage.value_or(met); }
    bool operator==(const Integrity&) const = default;
};

struct Finding {
    enum class Kind {
        cut_short,
        header_too_small,
        damaged,
        stuck,
        more_streams,
        unread_bytes,
        wrong_checksum
    };

    Kind kind;
    std::string sentence;
};

/// Nothing for a healthy file. What only follows from another finding is left out.
std::vector<Finding> judge(const Integrity& file, Rate rate);

}  // namespace bitrender
