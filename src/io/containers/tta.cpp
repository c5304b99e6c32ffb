// The header of a True Audio file, and its table of the frames' sizes.
#include "io/containers/container_survey.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {

ContainerSurvey survey_tta(InputFile& file) {
    constexpr uint64_t header_bytes = 22, entry_bytes = 4, checksum_bytes = 4;
    constexpr uint64_t most_frames = 1 << 20;  // twelve days
    const std::string header = file.read_at(0, header_bytes);
    const uint64_t frame_samples = std::max<uint64_t>(little_at(header, 10, 4) * 256 / 245, 1);
    const uint64_t frames =
        std::min((little_at(header, 14, 4) + frame_samples - 1) / frame_samples, most_frames);
    const std::string table = file.read_at(header_bytes, frames * entry_bytes);
    uint64_t end = header_bytes + frames * entry_bytes + checksum_bytes;
    for (size_t at = 0; at < table.size(); at += entry_bytes) end += little_at(table, at, entry_bytes);
    return {.has_sound = true, .unread_bytes = *file.size() - std::min(end, *file.size())};
}

}  // namespace bitrender
