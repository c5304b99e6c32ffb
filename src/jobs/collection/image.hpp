// An image is sound that holds several tracks: a CD with its cue sheet, an edit master, or an area of an
// SACD.
#pragma once

#include "jobs/convert/convert.hpp"

namespace bitrender {

struct Image {
    std::vector<std::string> inputs;  ///< one for each file of the sheet
    std::string area;                 ///< of an SACD
    CueSheet sheet;
    std::string sheet_path;  ///< empty if the tracks are listed inside the sound file
    std::string sheet_text;
    std::optional<Duration> length;  ///< of an SACD's area that is cut short
    std::vector<Notice> notices;     ///< from reading the sheet
};

/// The image that --cue names: by its sheet, or by a sound file that lists its own tracks. `inputs` stand in
/// for the files that the sheet names.
Image image_of_sheet(const std::string& sheet, const std::string& encoding,
                     const std::vector<std::string>& inputs, Notices& notices);

/// The areas of an SACD that `choice` asks for: "", "stereo", "multichannel" or "all".
std::vector<Image> images_of_sacd(const std::string& path, const std::string& choice);

/// A hash of the length of a CD image, and of a stretch from its middle. Empty for an SACD image,
/// which nobody tags anew, and for sound that cannot be read twice.
std::string fingerprint_of_disc(const Conversion& conversion, const InputOptions& hints);

struct TrackChoice {
    std::vector<unsigned> numbers;  ///< empty for all
    InputOptions hints;
    std::string folder, extension;  ///< of the tracks' files
};

/// One conversion for each unbroken run of the chosen tracks. Throws if the image lacks one of them.
std::vector<Conversion> split_image(const Image& image, const TrackChoice& choice);

}  // namespace bitrender
