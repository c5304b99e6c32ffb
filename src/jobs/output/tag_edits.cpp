#include "jobs/output/tag_edits.hpp"

#include <algorithm>
#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/file/input_file.hpp"
#include "io/tags/tag_names.hpp"

namespace bitrender {
namespace {

std::string field_name(std::string_view typed) {
    const std::string name = upper(trim(typed));
    if (name == "TRACK" || name == "DISC") return name + "NUMBER";
    if (name == "YEAR") return "DATE";
    return utf8_or_western(name);
}

}  // namespace

Artwork read_cover(const std::string& path) {
    constexpr size_t most_bytes = limits::tag_bytes / 2;
    InputFile file{path};
    Artwork cover = Artwork::of_image(std::string{file.read(most_bytes)});
    if (cover.mime_type.ends_with('/') || !file.peek(1).empty())
        file.refuse(
            fmt::format("a cover must be a PNG, JPEG or GIF image of up to {} MiB", most_bytes >> 20));
    return cover;
}

bool has_cover(const Tags& tags) {
    return std::ranges::any_of(tags.pictures, [](const Artwork& picture) {
        return picture.role == Artwork::front_cover || picture.role == Artwork::other;
    });
}

TagEdits::TagEdits(const OutputOptions& options)
    : keeps_source_tags_{options.keep_tags}, cover_path_{options.cover} {
    for (const std::string& assignment : options.tags) {
        const size_t equals = assignment.find('=');
        if (equals == 0 || equals == std::string::npos)
            fail("--tag {} sets nothing; write NAME=VALUE, or NAME= to remove one", assignment);
        std::vector<std::string>& values = fields_[field_name(assignment.substr(0, equals))];
        const std::string value = assignment.substr(equals + 1);
        if (!value.empty()) values.push_back(utf8_or_western(value));
    }
    if (!cover_path_.empty()) {
        cover_watch_.add({cover_path_});
        cover_watch_.explain_failure_of([&] { cover_ = read_cover(cover_path_); });
    }
}

void TagEdits::apply(Tags& tags) const {
    if (!keeps_source_tags_) tags = {};
    for (const auto& edit : fields_) {
        const auto is_meant = [&](const std::string& name) {
            return usual_name(name) == usual_name(edit.first);
        };
        std::erase_if(tags.outdated, is_meant);
        std::erase_if(tags.fields, [&](const auto& field) { return is_meant(field.first); });
    }
    for (const auto& [name, values] : fields_) {
        if (!values.empty()) tags.fields[name] = values;
    }
    if (cover_) {
        std::erase_if(tags.pictures,
                      [](const Artwork& picture) { return picture.role == Artwork::front_cover; });
        tags.pictures.insert(tags.pictures.begin(), *cover_);
    }
}

}  // namespace bitrender
