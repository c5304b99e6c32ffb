#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bitrender {

/// A picture inside a sound file.
struct Artwork {
    static constexpr unsigned other = 0, front_cover = 3, back_cover = 4;

    /// As FLAC states it; zeros where it is not known.
    struct Size {
        unsigned width = 0, height = 0, bits_per_pixel = 0, palette_colours = 0;

        bool operator==(const Size&) const = default;
    };

    unsigned role = front_cover;  ///< as ID3 and FLAC number them
    std::string mime_type, description, bytes;
    Size size;

    /// A front cover, whose type and size are told from its bytes.
    static Artwork of_image(std::string bytes);
    /// "the front cover".
    std::string name() const;
    bool operator==(const Artwork&) const = default;
};

/// By role, as APE tags spell them: "Other", "Png Icon", "Icon", "Front" and so on.
const std::vector<std::string>& artwork_roles();
/// From the header of a PNG, JPEG or GIF image.
Artwork::Size size_of_image(std::string_view bytes);

}  // namespace bitrender
