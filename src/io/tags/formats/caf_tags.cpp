// The "info" chunk of a Core Audio file: keys and values in turn, each ended by a zero.
#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/chunk_tags.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

/// Apple's keys, and libsndfile's, that are not ours in another letter case.
constexpr std::pair<std::string_view, const char*> keys[] = {
    {"comments", "COMMENT"},        {"encoding application", "ENCODER"},
    {"key signature", "KEY"},       {"recorded date", "DATE"},
    {"software", "ENCODER"},        {"tempo", "BPM"},
    {"track number", "TRACKNUMBER"}};

void read_info(std::string_view body, Tags& tags) {
    const std::vector<std::string> texts = split(text_at(body, 4), '\0');
    for (size_t i = 0; i + 1 < texts.size() && i / 2 < big_at(body, 0, 4); i += 2) {
        const auto* known = std::ranges::find(keys, texts[i], [](const auto& row) { return row.first; });
        tags.add(known != std::end(keys) ? known->second : upper(utf8_or_western(texts[i])),
                 utf8_or_western(texts[i + 1]));
    }
    use_usual_names(tags.fields);
}

}  // namespace

Tags parse_caf_tags(StoredChunks chunks, Rate /*rate*/) {
    Tags tags;
    for (const auto& [id, body] : chunks) {
        if (id == "info") {
            read_info(body, tags);
        } else {
            tags.unread.push_back(name_of_chunk(id));
        }
    }
    return tags;
}

}  // namespace bitrender
