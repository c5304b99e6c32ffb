// Looks into the sound files of a collection, and tells the images and the lossy files from the rest.
#pragma once

#include "jobs/collection/folder_plan.hpp"
#include "jobs/collection/sheet_search.hpp"

namespace bitrender {

struct SurveyedSource {
    Source source;
    std::vector<Image> images;  ///< that start with this file, and are to be split
    bool is_sacd = false;
    bool is_lossy = false;  ///< looked for only if lossy files are not to be converted
    std::string error;      ///< why an image cannot be read
};

struct Survey {
    std::vector<SurveyedSource> sources;  ///< without the later files of an image that has several
    std::vector<FoundSheet> sheets;
};

/// Those in the folders, and where the options need them, those beside the files that were given by name.
std::vector<FoundSheet> sheets_among(const Sources& sources, const FolderOptions& options, Notices& notices);
Survey survey_sources(const Sources& sources, const FolderOptions& options, Notices& notices);

}  // namespace bitrender
