#include "io/tags/tags.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>

#include "base/encoding.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace bitrender {
namespace {

template <class Item>
void append(std::vector<Item>& list, std::vector<Item> more) {
    list.insert(list.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

std::string_view first_letters(std::string_view text, size_t count) {
    size_t end = 0;
    for (; count > 0 && end < text.size(); --count)
        end += std::max<size_t>(first_code_point(text.substr(end)).bytes, 1);
    return text.substr(0, end);
}

/// The values of a field, and the shortened copies that the simpler kinds of tag hold of them: all in one
/// text, the first 28 or 30 letters, the year of a date, or a number with no zeros in front.
std::set<std::string> copies_of(const std::string& name, std::vector<std::string> values) {
    values.push_back(join(values, "; "));
    std::set<std::string> copies;
    for (const std::string& value : values) {
        copies.insert({value, std::string{trim(first_letters(value, 28))},
                       std::string{trim(first_letters(value, 30))}});
        if (name == "DATE") copies.insert(value.substr(0, 4));
        if (name.starts_with("TRACK"))
            copies.insert({value.substr(std::min(value.find_first_not_of('0'), value.size())), "0" + value});
    }
    return copies;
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

void Tags::drop_empty_values() {
    for (auto& field : fields) std::erase(field.second, "");
    std::erase_if(fields, [](const auto& field) { return field.second.empty(); });
}

void Tags::merge(Tags weaker, std::string_view source) {
    for (const auto& [name, values] : weaker.fields) {
        if (fields.emplace(name, values).second) continue;
        const std::set<std::string> covered = copies_of(name, fields[name]);
        for (const std::string& value : values) {
            if (covered.contains(value)) continue;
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
