#pragma once

#include <map>
#include <string>
#include <vector>

namespace bitrender {

struct Artwork {
    static constexpr unsigned front_cover = 3, back_cover = 4;

    unsigned role = front_cover;  ///< as ID3 and FLAC number them
    std::string mime_type, description, bytes;

    /// Tells the type from the first bytes.
    static Artwork of_image(std::string bytes);
    bool operator==(const Artwork&) const = default;
};

/// Tags, apart from any format. Names are those of Vorbis comments, in upper case; texts are UTF-8.
struct Tags {
    std::map<std::string, std::vector<std::string>> fields;
    std::vector<Artwork> pictures;
    /// The ID3 tag that these came from, for the sake of its frames that are neither text nor picture.
    std::string id3_source;
    /// What the source holds that is neither. Only ID3 to ID3 carries it.
    std::vector<std::string> other_frames;

    bool empty() const { return fields.empty() && pictures.empty() && other_frames.empty(); }
    /// Empty if there is none.
    std::string first(const std::string& name) const;
    /// Does nothing if the field exists or the value is empty.
    void fill_in(const std::string& name, const std::string& value);
    /// Of every field, picture and other frame, for a message.
    std::vector<std::string> names() const;

    bool operator==(const Tags&) const = default;
};

}  // namespace bitrender
