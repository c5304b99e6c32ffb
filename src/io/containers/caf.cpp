// CAF files that hold ALAC. libsndfile cannot open those that ffmpeg writes, and misreads some others.
#include "io/containers/caf.hpp"

#include "io/containers/chunked_file.hpp"
#include "io/file/bytes.hpp"

namespace bitrender {

CafAlac alac_in_caf(InputFile& file) {
    // The description is always the first chunk.
    const std::string_view head = file.peek(52);
    if (!head.starts_with("caff") || text_at(head, 28, 4) != "alac") return CafAlac::none;
    constexpr uint64_t unstated = 0, sixteen_bits = 1;
    const uint64_t depth = big_at(head, 32, 4);
    if (depth == unstated) return CafAlac::without_depth;
    return depth == sixteen_bits || big_at(head, 44, 4) == 1 ? CafAlac::plain : CafAlac::deep_pairs;
}

ContainerSurvey survey_caf(InputFile& file) {
    file.seek(0);
    Integrity integrity;
    ChunkedFile chunks{file, *chunk_layout_of("caff"), integrity};
    const std::optional<Chunk> sound = chunks.walk_to_sound();
    if (!sound) return {};
    chunks.begin_sound(chunks.declared_size(*sound));
    chunks.leave_sound();
    chunks.walk_past_sound();
    const Rate unused_by_caf_tags = 1;
    return {.tags = chunks.tags(unused_by_caf_tags),
            .has_sound = true,
            .missing_bytes = integrity.missing_bytes,
            .unread_bytes = *file.size() - file.position()};
}

}  // namespace bitrender
