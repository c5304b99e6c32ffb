#include "io/tags/tags.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

template <class Item>
void append(std::vector<Item>& list, std::vector<Item> more) {
    list.insert(list.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

/// The simpler kinds of tag hold a shortened copy: the first value, the first 30 letters, or a number with no
/// zeros in front.
bool is_covered(const std::string& value, const std::vector<std::string>& values) {
    const std::optional<double> number = parse_real(value);
    return join(values, "; ").starts_with(value) || std::ranges::any_of(values, [&](const std::string& own) {
               return own.starts_with(value) || (number && number == parse_real(own));
           });
}

}  // namespace

std::string OpaqueItem::name() const {
    switch (kind) {
        case Kind::id3_frame: return "the ID3 frame " + id;
        case Kind::riff_chunk: return fmt::format("the chunk \"{}\"", id);
        case Kind::ape_item: return fmt::format("the APE item \"{}\"", id);
    }
    return id;
}

std::string Tags::first(const std::string& name) const {
    const auto found = fields.find(name);
    return found == fields.end() || found->second.empty() ? "" : found->second[0];
}

void Tags::fill_in(const std::string& name, const std::string& value) {
    if (!value.empty()) fields.emplace(name, std::vector{value});
}

void Tags::add(const std::string& name, const std::string& value) {
    if (!value.empty()) fields[name].push_back(value);
}

void Tags::merge(Tags weaker, std::string_view source) {
    for (const auto& [name, values] : weaker.fields) {
        if (fields.emplace(name, values).second) continue;
        const std::vector<std::string> own = fields[name];
        for (const std::string& value : values) {
            if (is_covered(value, own)) continue;
            if (name == "COMMENT") {
                add(name, value);
            } else {
                unread.push_back(fmt::format("another {} in {}", name, source));
            }
        }
    }
    details.merge(weaker.details);
    std::erase_if(weaker.pictures, [this](const Artwork& picture) {
        return std::ranges::count(pictures, picture.bytes, &Artwork::bytes) > 0;
    });
    append(pictures, std::move(weaker.pictures));
    for (const std::string& name : timeline.merge(std::move(weaker.timeline)))
        unread.push_back(fmt::format("{} in {}", name, source));
    append(opaque, std::move(weaker.opaque));
    append(unread, std::move(weaker.unread));
    append(faults, std::move(weaker.faults));
}

std::vector<std::string> Tags::names() const {
    std::vector<std::string> result;
    for (const auto& field : fields) result.push_back(field.first);
    for (const Artwork& picture : pictures) result.push_back(picture.name());
    append(result, timeline.names());
    for (const OpaqueItem& item : opaque) result.push_back(item.name());
    append(result, unread);
    return result;
}

std::string tags_too_large() {
    return fmt::format("its tags past the limit of {} MiB are left out", limits::tag_bytes >> 20);
}

}  // namespace bitrender
