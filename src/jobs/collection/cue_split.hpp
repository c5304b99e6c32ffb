// Plans the splitting of an image by a cue sheet.
#pragma once

#include "jobs/convert/convert.hpp"

namespace bitrender {

struct CueSplit {
    std::string sheet;                ///< the path of a cue sheet, or of an image with a CUESHEET tag
    std::string encoding;             ///< empty to detect it
    std::vector<std::string> inputs;  ///< if given, they replace the files that the sheet names
    InputOptions hints;
    std::string folder, extension;  ///< where the tracks go, and their file extension
};

struct PlannedSplit {
    Conversion conversion;
    std::string sheet_text;
};

PlannedSplit plan_split(const CueSplit& split, Notices& notices);

}  // namespace bitrender
