#include "io/sound/integrity.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "signal/rate.hpp"

namespace bitrender {
namespace {

std::optional<std::string> how_cut_short(const Integrity& file) {
    if (file.promised && file.found && *file.found < *file.promised)
        return fmt::format("it declares {} samples, but holds {}, which are kept", *file.promised,
                           *file.found);
    if (file.missing_bytes > 0)
        return fmt::format("it ends {} early; the sound that is there is kept",
                           counted(file.missing_bytes, "byte"));
    if (file.lacks_end) return "its stream has no end; the sound that is there is kept";
    return {};
}

std::optional<std::string> how_header_is_too_small(const Integrity& file) {
    if (file.promised && file.found && *file.found > *file.promised)
        return fmt::format("its header declares {} samples, but it holds {}", *file.promised, *file.found);
    if (file.surplus_bytes > 0 && !file.promised)
        return "more sound follows the end that its header declares";
    return {};
}

std::string describe(const Integrity::Damage& damage, Rate rate) {
    const std::string place =
        damage.first_at ? fmt::format(", the first at {:.2f} s", Duration{*damage.first_at, rate}.seconds())
                        : "";
    return fmt::format("it has damaged {}{}; {}", damage.parts, place,
                       damage.is_filled ? "silence takes their place" : "what could be decoded is kept");
}

}  // namespace

std::vector<Finding> judge(const Integrity& file, Rate rate) {
    std::vector<Finding> findings;
    const std::optional<std::string> cut_short = how_cut_short(file);
    if (cut_short)
        findings.push_back({Finding::Kind::cut_short, "it is truncated or damaged: " + *cut_short});
    if (const std::optional<std::string> too_small = how_header_is_too_small(file)) {
        findings.push_back(
            {Finding::Kind::header_too_small,
             *too_small + ", as after a recorder's crash; all of it is kept, so listen to its end"});
    }
    if (file.damage) findings.push_back({Finding::Kind::damaged, describe(*file.damage, rate)});
    if (file.stuck_at) {
        findings.push_back(
            {Finding::Kind::stuck,
             fmt::format(
                 "at {:.2f} s its bits stick at one value, which plays as a thump; unless it was made "
                 "that way, it is damaged, so compare it with another copy",
                 Duration{*file.stuck_at, rate}.seconds())});
    }
    if (file.has_more_streams) {
        findings.push_back(
            {Finding::Kind::more_streams,
             "it is a chain or a bundle of streams, and only the first is read; ffmpeg can decode them all"});
    }
    if (file.unread_bytes > 0 && !cut_short) {
        findings.push_back(
            {Finding::Kind::unread_bytes,
             fmt::format("it has {} after the last whole sample that cannot be read as sound or tags; "
                         "it may be truncated or damaged, or not what it is said to be",
                         counted(file.unread_bytes, "byte"))});
    }
    if (file.fails_checksum && findings.empty()) {
        findings.push_back(
            {Finding::Kind::wrong_checksum,
             "its sound does not match the checksum stored with it, so one of the two is damaged; "
             "compare it with another copy"});
    }
    return findings;
}

}  // namespace bitrender
