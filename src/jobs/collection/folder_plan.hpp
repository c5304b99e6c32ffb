// Plans a conversion into a folder: which inputs make up each stream, and what the outputs are called.
#pragma once

#include "jobs/convert/convert.hpp"
#include "jobs/output/folder_record.hpp"

namespace bitrender {

struct FolderOptions {
    std::vector<std::string> inputs;  ///< files and folders
    std::string output;               ///< the folder to write into
    ConvertOptions convert;
    bool is_gapless = false;  ///< the files of each folder are converted as one stream
    bool forces = false;      ///< everything is made again, even over files that bitrender did not write
    std::string cue, cue_encoding;
};

struct FolderPlan {
    std::vector<Conversion> jobs;
    bool is_complete = true;  ///< false if a folder of inputs could not be read
    std::string cue_text;
    InputWatch cue_watch;  ///< begun before the cue sheet was read
};

/// Writes nothing. Throws if two inputs would get the same output, or if an output would replace an input.
FolderPlan plan_folder(const FolderOptions& options, const Format& format, const FolderRecord& record,
                       Notices& notices);

}  // namespace bitrender
