#pragma once

#include <optional>
#include <string>

namespace bitrender {

/// What a gallery's page needs to know of a sound. It is kept in a small file, since the page also lists the
/// jobs that were skipped, and those of other shards.
struct SoundFacts {
    std::optional<double> level_db;  ///< none for frames
    bool is_steady = false;

    /// A file that is missing or damaged gives the defaults.
    static SoundFacts read(const std::string& path);
    std::string text() const;
    bool operator==(const SoundFacts&) const = default;
};

}  // namespace bitrender
