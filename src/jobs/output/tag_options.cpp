#include "jobs/output/tag_options.hpp"

#include <set>

#include "base/encoding.hpp"
#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/file/input_file.hpp"

namespace bitrender {

void apply_tag_options(const OutputOptions& options, Tags& tags) {
    if (!options.keep_tags) tags = {};
    std::set<std::string> replaced;
    for (const std::string& assignment : options.tags) {
        const size_t equals = assignment.find('=');
        if (equals == 0 || equals == std::string::npos)
            fail("--tag {} sets nothing; write NAME=VALUE, or NAME= to remove one", assignment);
        std::string name = upper(trim(assignment.substr(0, equals)));
        if (name == "TRACK" || name == "DISC") name += "NUMBER";
        if (name == "YEAR") name = "DATE";
        if (replaced.insert(name).second) tags.fields.erase(name);
        std::erase(tags.outdated, name);
        if (equals + 1 < assignment.size())
            tags.fields[utf8_or_western(name)].push_back(utf8_or_western(assignment.substr(equals + 1)));
    }
    if (options.cover.empty()) return;
    InputFile file{options.cover};
    Artwork cover = Artwork::of_image(std::string{file.read(limits::tag_bytes / 2)});
    if (cover.mime_type.ends_with('/') || !file.peek(1).empty())
        file.refuse(
            fmt::format("a cover must be a PNG, JPEG or GIF image of up to {} MiB", limits::tag_bytes >> 21));
    std::erase_if(tags.pictures, [](const Artwork& picture) { return picture.role == Artwork::front_cover; });
    tags.pictures.insert(tags.pictures.begin(), std::move(cover));
}

}  // namespace bitrender
