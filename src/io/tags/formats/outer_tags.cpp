#include "io/tags/formats/outer_tags.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/file/bytes.hpp"
#include "io/tags/formats/ape.hpp"
#include "io/tags/formats/id3.hpp"

namespace bitrender {
namespace {

constexpr size_t most_tags = 16;  // at either end

struct TrailingTag {
    uint64_t size;
    Tags tags;
    std::string_view kind;
};

/// The tag that ends at `end`, if there is one.
std::optional<TrailingTag> last_tag(InputFile& file, uint64_t end) {
    const uint64_t room = end - std::min(end, file.position());
    const auto last = [&](uint64_t count) { return count <= room ? file.read_at(end - count, count) : ""; };
    const auto sized = [&](uint64_t size, auto parse, std::string_view kind) -> std::optional<TrailingTag> {
        if (size > room) return {};
        return TrailingTag{
            size, size > limits::tag_bytes ? Tags{.faults = {tags_too_large()}} : parse(last(size)), kind};
    };
    // APE comes first, since its mark has that of ID3v1 in it.
    if (const uint64_t size = ape_size(last(ape_footer_bytes))) return sized(size, parse_ape, "the APE tag");
    if (std::optional<Tags> tags = parse_id3v1(last(id3v1_bytes)))
        return TrailingTag{id3v1_bytes, std::move(*tags), "the ID3v1 tag"};
    if (std::string footer = last(id3v2_header_bytes); footer.starts_with("3DI")) {
        if (const uint64_t size = id3v2_size(footer.replace(0, 3, "ID3")))
            return sized(size, parse_id3v2, "the last ID3 tag");
    }
    if (const std::string footer = last(15); footer.ends_with("LYRICS200")) {
        const double size = parse_real(footer.substr(0, 6)).value_or(-1);
        const auto name_it = [](std::string_view) { return Tags{.unread = {"the Lyrics3 tag"}}; };
        if (size >= 0 && size < 1e6) return sized(static_cast<uint64_t>(size) + footer.size(), name_it, "");
    }
    return {};
}

Tags read_id3v2(InputFile& file) {
    const uint64_t size = id3v2_size(file.peek(id3v2_header_bytes));
    if (size <= limits::tag_bytes) return parse_id3v2(file.read(size));
    file.skip(size);
    return {.faults = {tags_too_large()}};
}

}  // namespace

Tags read_leading_tags(InputFile& file) {
    Tags tags;
    for (size_t i = 0; i < most_tags && id3v2_size(file.peek(id3v2_header_bytes)) > 0; ++i)
        tags.merge(read_id3v2(file), "a second ID3 tag");
    return tags;
}

Tags take_trailing_tags(InputFile& file, uint64_t look_ahead) {
    std::optional<uint64_t> end = file.find_end(look_ahead);
    if (!end) return {};
    std::vector<TrailingTag> found;
    while (found.size() < most_tags) {
        std::optional<TrailingTag> tag = last_tag(file, *end);
        if (!tag) break;
        *end -= tag->size;
        found.push_back(std::move(*tag));
    }
    if (!found.empty()) file.end_at(*end);
    // ID3v1, which holds the least, is always the last in the file.
    Tags tags;
    std::ranges::reverse(found);
    for (auto& tag : found) tags.merge(std::move(tag.tags), tag.kind);
    return tags;
}

bool starts_outer_tag(std::string_view bytes) {
    return id3v2_size(bytes) > 0 || bytes.starts_with("APETAGEX") || bytes.starts_with("LYRICSBEGIN") ||
           parse_id3v1(bytes.substr(0, id3v1_bytes)).has_value();
}

}  // namespace bitrender
