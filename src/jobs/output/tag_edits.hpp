#pragma once

#include <bitrender/render.hpp>

#include "io/file/input_watch.hpp"
#include "io/tags/tags.hpp"

namespace bitrender {

/// Throws if the file is no PNG, JPEG or GIF image, or is too large for a tag.
Artwork read_cover(const std::string& path);
/// Whether they have a picture that players would show as the cover.
bool has_cover(const Tags& tags);

/// The changes that --no-tags, --tag and --cover make to the tags of every output.
class TagEdits {
public:
    /// Reads the cover here and never again, so it may come from a pipe.
    explicit TagEdits(const OutputOptions& options);

    void apply(Tags& tags) const;

    bool keeps_source_tags() const { return keeps_source_tags_; }
    /// Empty if no cover was given.
    const std::string& cover_path() const { return cover_path_; }
    const std::optional<Artwork>& cover() const { return cover_; }
    /// Throws if the cover's file has changed since it was read.
    void check_cover(Notices& notices) const { cover_watch_.check(notices); }

private:
    bool keeps_source_tags_;
    std::map<std::string, std::vector<std::string>> fields_;  // one with no values is removed
    std::string cover_path_;
    InputWatch cover_watch_;
    std::optional<Artwork> cover_;
};

}  // namespace bitrender
