// Plans a conversion into a folder: what becomes of each input, and what the outputs are called.
#pragma once

#include "base/text.hpp"
#include "jobs/collection/sources.hpp"
#include "jobs/convert/convert.hpp"
#include "jobs/output/folder_record.hpp"

namespace bitrender {

enum class LossyFiles { convert, copy, skip };

struct FolderOptions {
    std::vector<std::string> inputs;  ///< files and folders
    std::string output;               ///< the folder to write into
    ConvertOptions convert;
    bool is_gapless = false;  ///< the files of each folder are converted as one stream
    bool forces = false;      ///< everything is made again, even over files that bitrender did not write
    std::string cue, cue_encoding;
    bool splits = false;           ///< each image is split by the sheet beside it or inside it
    bool takes_all_areas = false;  ///< of SACD images
    std::vector<unsigned> tracks;  ///< of images; empty for all
    bool copies_extras = false;
    bool takes_folder_covers = false;
    LossyFiles lossy = LossyFiles::convert;
    bool is_dry_run = false;  ///< jobs find out what they would do, and write nothing
    size_t threads = 0;       ///< for looking into the files; 0 for one per processor

    bool follows_emphasis_flags() const { return same_name(convert.output.deemphasis, "flagged"); }
};

struct PlannedJob {
    enum class Action { convert, copy, fail };

    Action action = Action::convert;
    Conversion conversion;  ///< of a copy or a failure, only the input and the output count
    std::string error;      ///< why it cannot be done
    std::string sheet_path, sheet_text;
    bool reads_part = false;  ///< of its input, which may be too large to read whole for the record
};

struct FolderPlan {
    std::vector<PlannedJob> jobs;
    bool is_complete = true;  ///< false if a folder of inputs could not be read
    InputWatch sheet_watch;   ///< begun before any cue sheet was read
};

/// Writes nothing. Throws if two inputs would get the same output, or if an output would replace an input.
FolderPlan plan_folder(const FolderOptions& options, const Format& format, const FolderRecord& record,
                       Notices& notices);

/// Plans one file of all the inputs, with the options' tracks and folder covers.
Conversion plan_one_file(const FolderOptions& options, const Sources& sources);

}  // namespace bitrender
